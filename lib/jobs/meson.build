# SPDX-License-Identifier: MIT
library_sources += files(
  'callbacks.c',
  'diagnose.c',
  'fall_back.c',
  'lock.c',
  'mirror.c',
  'presence.c',
  'program.c',
  'safety.c',
  'steps.c',
  'stream.c',
  'survey.c',
  'verify.c',
  'write_test.c',
  'write_verify.c',
)
subdir('selftest')
