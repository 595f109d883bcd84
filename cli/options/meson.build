# SPDX-License-Identifier: MIT
cli_sources += files(
  'command_line.c',
  'common.c',
  'fields.c',
  'options.c',
  'writing.c',
)
