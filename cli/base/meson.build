# SPDX-License-Identifier: MIT
cli_sources += files(
  'hints.c',
  'problem.c',
  'text.c',
)
