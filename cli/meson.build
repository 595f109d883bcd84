# SPDX-License-Identifier: MIT
jansson = dependency('jansson', version: '>=2.13')
sqlite = dependency('sqlite3', version: '>=3.30')
cli_include = include_directories('.')

# What reads a list of serials, which the tests also fuzz.
serial_sources = files(
  'line/serial_format.c',
  'line/serial_list.c',
  'line/table.c',
  'problem.c',
)

cli_sources = serial_sources + files(
  'backup.c',
  'commands/batch.c',
  'commands/convert.c',
  'commands/diagnose.c',
  'commands/erase.c',
  'commands/info.c',
  'commands/list.c',
  'commands/lock.c',
  'commands/log.c',
  'commands/parts.c',
  'commands/read.c',
  'commands/repair.c',
  'commands/verify.c',
  'commands/write.c',
  'files.c',
  'findings.c',
  'images.c',
  'job.c',
  'line/bay.c',
  'line/display.c',
  'line/ledger.c',
  'line/ledger_file.c',
  'line/line.c',
  'line/scanner.c',
  'line/serials.c',
  'line/supervisor.c',
  'line/unit.c',
  'main.c',
  'options.c',
  'report.c',
  'signals.c',
  'target.c',
  'text.c',
)

cli_dependencies = [jansson, sqlite, dependency('threads')]
