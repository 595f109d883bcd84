# SPDX-License-Identifier: MIT
subdir('common')
subdir('lists')
subdir('rows')
library_sources += files(
  'collect.c',
  'dumps.c',
  'firmware.c',
  'lines.c',
  'literals.c',
  'merge.c',
  'parse.c',
  'records.c',
)
