# SPDX-License-Identifier: MIT
cli_sources += files(
  'board.c',
  'display.c',
  'panel.c',
)
