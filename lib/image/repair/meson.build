# SPDX-License-Identifier: MIT
library_sources += files(
  'candidate.c',
  'mender.c',
  'proof.c',
  'repair.c',
  'vote.c',
)
