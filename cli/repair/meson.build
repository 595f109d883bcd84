# SPDX-License-Identifier: MIT
cli_sources += files(
  'apply.c',
  'copies.c',
  'dump.c',
  'identity.c',
  'options.c',
  'outcome.c',
  'overwrite.c',
  'references.c',
)
