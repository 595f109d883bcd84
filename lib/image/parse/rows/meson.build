# SPDX-License-Identifier: MIT
library_sources += files(
  'group.c',
  'paragraph.c',
  'row.c',
  'unwrap.c',
)
