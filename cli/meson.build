# SPDX-License-Identifier: MIT
jansson = dependency('jansson', version: '>=2.13')
sqlite = dependency('sqlite3', version: '>=3.30')
inih = dependency('inih')
zlib = dependency('zlib')
cli_include = include_directories('.')

# What reads a list of serials, which the tests also fuzz.
serial_sources = []
cli_sources = files('main.c')
foreach room : ['base', 'batch', 'commands', 'fields', 'files', 'options', 'output', 'repair', 'run', 'socket']
  subdir(room)
endforeach
cli_sources += serial_sources

cli_dependencies = [inih, jansson, sqlite, zlib, dependency('threads')]
