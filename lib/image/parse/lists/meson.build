# SPDX-License-Identifier: MIT
library_sources += files(
  'branches.c',
  'candidate.c',
  'list.c',
  'numeral.c',
  'prefilter.c',
  'search.c',
  'stream.c',
)
