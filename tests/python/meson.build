# SPDX-License-Identifier: MIT
# The Python package is not built for another machine or without cffi, and an interpreter that was
# built without ThreadSanitizer cannot load it.
if python_package.length() == 0 or get_option('b_sanitize').contains('thread')
  subdir_done()
endif

environment = {'DDCPROG_BUILD': meson.project_build_root(), 'PYTHONDONTWRITEBYTECODE': '1'}
if get_option('b_sanitize').contains('address')
  # ASan's runtime must be loaded before Python, which frees little at exit.
  environment += {
    'LD_PRELOAD': run_command(cc.cmd_array(), '-print-file-name=libasan.so', check: true).stdout().strip(),
    'ASAN_OPTIONS': 'detect_leaks=0',
    'UBSAN_OPTIONS': 'halt_on_error=1',
  }
endif

foreach name : run_command(list_tests, 'python', check: true).stdout().split()
  test('python_' + name, package_python,
    args: files('../run.py', 'test_@0@.py'.format(name)),
    env: environment,
    depends: [ddcprog, standin, python_package],
    protocol: 'tap',
    suite: 'python',
    timeout: 1800,
  )
endforeach
