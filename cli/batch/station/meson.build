# SPDX-License-Identifier: MIT
cli_sources += files(
  'attempt.c',
  'bay.c',
  'forecast.c',
  'identify.c',
  'issue.c',
  'opening.c',
  'ports.c',
  'programming.c',
  'quota.c',
  'station.c',
  'supervisor.c',
  'turns.c',
  'verdict.c',
  'waits.c',
  'watch.c',
)
