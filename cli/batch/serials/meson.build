# SPDX-License-Identifier: MIT
serial_sources += files(
  'label.c',
  'list_words.c',
  'serial_format.c',
  'serial_list.c',
  'table.c',
)
cli_sources += files(
  'piped_list.c',
  'scanner.c',
  'serials.c',
  'terminal.c',
)
