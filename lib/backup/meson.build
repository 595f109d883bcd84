# SPDX-License-Identifier: MIT
library_sources += files(
  'backup.c',
  'journal.c',
  'recovery.c',
  'resume.c',
  'state_folder.c',
)
