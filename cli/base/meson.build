# SPDX-License-Identifier: MIT
cli_sources += files(
  'problem.c',
  'text.c',
)
