# SPDX-License-Identifier: MIT
cli_sources += files(
  'backup_list.c',
  'choices.c',
  'files.c',
  'load.c',
  'placeholders.c',
  'save.c',
)
