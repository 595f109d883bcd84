# SPDX-License-Identifier: MIT
cli_sources += files(
  'advice.c',
  'backup_list.c',
  'report.c',
)
