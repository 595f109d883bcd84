# SPDX-License-Identifier: MIT
cli_sources += files(
  'backup.c',
  'backup_list.c',
  'record.c',
  'state_folder.c',
)
