# SPDX-License-Identifier: MIT
library_sources += files(
  'create.c',
  'cta.c',
  'descriptor.c',
  'editable.c',
  'identity.c',
  'mode.c',
  'modeline.c',
  'shorten.c',
  'size.c',
  'stamp.c',
)
