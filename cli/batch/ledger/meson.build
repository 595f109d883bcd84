# SPDX-License-Identifier: MIT
cli_sources += files(
  'database.c',
  'file.c',
  'hold.c',
  'integrity.c',
  'last_row.c',
  'ledger.c',
  'locks.c',
  'log_filter.c',
  'query.c',
  'save.c',
  'schema.c',
  'side_files.c',
  'undelivered.c',
  'unit.c',
)
