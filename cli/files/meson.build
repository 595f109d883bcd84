# SPDX-License-Identifier: MIT
cli_sources += files(
  'backup_list.c',
  'files.c',
  'load.c',
  'save.c',
)
