# SPDX-License-Identifier: MIT
cli_sources += files(
  'advice.c',
  'report.c',
)
