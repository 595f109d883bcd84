# SPDX-License-Identifier: MIT
cli_sources += files(
  'attempt.c',
  'bay.c',
  'identify.c',
  'issue.c',
  'opening.c',
  'ports.c',
  'preflight.c',
  'programming.c',
  'quota.c',
  'station.c',
  'supervisor.c',
  'turns.c',
  'verdict.c',
  'waits.c',
  'watch.c',
)
