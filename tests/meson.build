# SPDX-License-Identifier: MIT
cmocka = dependency('cmocka', required: get_option('tests'))
python = find_program('python3', required: get_option('tests'))
if not cmocka.found() or not python.found()
  subdir_done()
endif

if get_option('fuzzers')
  foreach name : ['ddc1', 'file', 'repair', 'serials', 'sim', 'socket']
    executable('fuzz_' + name, 'fuzz/@0@.c'.format(name), serial_sources,
      link_args: '-fsanitize=fuzzer',
      include_directories: [private_include, cli_include],
      dependencies: [ddcprog_static_dep, inih],
    )
  endforeach
  subdir_done()
endif

# Every test_NAME file is a test. ./dev reconfigures, so it finds a new one.
list_tests = find_program('../tools/list-tests.sh')

foreach name : run_command(list_tests, 'lib', check: true).stdout().split()
  test(name,
    executable('test_' + name, 'lib/test_@0@.c'.format(name), 'lib/fixture.c',
      c_args: '-Wno-unused-parameter',
      include_directories: private_include,
      dependencies: [ddcprog_static_dep, cmocka, dependency('threads')],
    ),
    env: {'UBSAN_OPTIONS': 'halt_on_error=1', 'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    suite: 'lib',
    timeout: 1200,
  )
endforeach

subdir('standin')
standin = shared_library('standin', standin_sources,
  c_args: standin_args,
  include_directories: standin_include,
  link_whole: hooks,
  link_args: '-Wl,-Bsymbolic',
  dependencies: [dependency('threads'), cc.find_library('dl', required: false)],
  override_options: standin_options,
)

# The program in libddcprog(3), which test_manual.py runs.
example = executable('example',
  custom_target('example.c',
    input: '../man/libddcprog.3',
    output: 'example.c',
    command: find_program('../tools/man-example.sh'),
    capture: true,
  ),
  dependencies: ddcprog_dep,
)

subdir('captures')

foreach name : run_command(list_tests, 'cli', check: true).stdout().split()
  test(name, python,
    args: files('run.py', 'cli/test_@0@.py'.format(name)),
    env: {'DDCPROG_BUILD': meson.project_build_root(), 'PYTHONDONTWRITEBYTECODE': '1'},
    depends: [ddcprog, example, replay, standin],
    protocol: 'tap',
    suite: 'cli',
    timeout: 1800,
  )
endforeach

subdir('python')

executable('bare', 'bench/bare.c')
