# SPDX-License-Identifier: MIT
cli_sources += files(
  'files.c',
  'load.c',
  'save.c',
)
