# SPDX-License-Identifier: MIT
library_sources += files(
  'graft.c',
  'mender.c',
  'repair.c',
  'vote.c',
)
