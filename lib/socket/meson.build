# SPDX-License-Identifier: MIT
library_sources += files(
  'calls.c',
  'calls_job.c',
  'calls_op.c',
  'claim.c',
  'connector.c',
  'description.c',
  'gpio_handle.c',
  'quick_read.c',
  'socket.c',
)
