# SPDX-License-Identifier: MIT
cli_sources += files(
  'queue.c',
  'shell.c',
)
