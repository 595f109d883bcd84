# SPDX-License-Identifier: MIT
library_sources += files(
  'block.c',
  'check.c',
  'plausible.c',
)
