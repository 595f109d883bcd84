# SPDX-License-Identifier: MIT
cli_sources += files(
  'file.c',
  'hold.c',
  'ledger.c',
  'log_filter.c',
  'query.c',
  'save.c',
  'schema.c',
  'unit.c',
)
