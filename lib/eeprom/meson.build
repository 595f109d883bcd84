# SPDX-License-Identifier: MIT
library_sources += files(
  'extent.c',
  'part_names.c',
  'parts.c',
  'polling.c',
  'protect.c',
  'reading.c',
  'transfer.c',
)
