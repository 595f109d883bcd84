# SPDX-License-Identifier: MIT
cli_sources += files(
  'account.c',
  'copies.c',
  'dump.c',
  'identity.c',
  'mend.c',
  'options.c',
  'overwrite.c',
  'references.c',
)
