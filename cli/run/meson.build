# SPDX-License-Identifier: MIT
cli_sources += files(
  'findings.c',
  'question.c',
)
