# SPDX-License-Identifier: MIT
library_sources += files(
  'piece.c',
  'text.c',
)
