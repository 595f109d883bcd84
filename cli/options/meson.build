# SPDX-License-Identifier: MIT
cli_sources += files(
  'options.c',
)
