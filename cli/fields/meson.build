# SPDX-License-Identifier: MIT
cli_sources += files(
  'fields.c',
)
