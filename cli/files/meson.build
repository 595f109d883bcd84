# SPDX-License-Identifier: MIT
cli_sources += files(
  'choices.c',
  'load.c',
  'placeholders.c',
  'save.c',
)
