# SPDX-License-Identifier: MIT
library_sources += files(
  'unfinished.c',
)
