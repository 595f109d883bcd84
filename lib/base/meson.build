# SPDX-License-Identifier: MIT
model_sources += files(
  'util.c',
)
library_sources += files(
  'detail.c',
  'names.c',
)
