# SPDX-License-Identifier: MIT
cli_sources += files(
  'signals.c',
  'target.c',
  'unfinished.c',
  'writing.c',
)
