# SPDX-License-Identifier: MIT
subdir('check')
subdir('edit')
subdir('parse')
subdir('repair')
library_sources += files(
  'edid.c',
  'extension.c',
  'fields.c',
  'format.c',
  'image.c',
  'modes.c',
  'spd.c',
  'summary.c',
  'timing.c',
  'video_codes.c',
)
