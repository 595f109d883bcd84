# SPDX-License-Identifier: MIT
library_sources += files(
  'consent.c',
  'contents.c',
  'converge.c',
  'diagnose.c',
  'fall_back.c',
  'guards.c',
  'lock.c',
  'mirror.c',
  'presence.c',
  'program.c',
  'steps.c',
  'stream.c',
  'survey.c',
  'verify.c',
  'write_test.c',
)
subdir('selftest')
