# SPDX-License-Identifier: MIT
serial_sources += files(
  'encoding.c',
  'job_file.c',
)
cli_sources += files(
  'options.c',
  'sections.c',
  'setup.c',
  'setup_load.c',
  'template.c',
)
