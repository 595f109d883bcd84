# SPDX-License-Identifier: MIT
library_sources += files(
  'blocks.c',
  'contents.c',
  'part_names.c',
  'parts.c',
  'polling.c',
  'protect.c',
  'reading.c',
  'segments.c',
  'transfer.c',
)
