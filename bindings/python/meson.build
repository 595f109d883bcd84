# SPDX-License-Identifier: MIT
# Leaves python_package empty where the package cannot be built.
if meson.is_cross_build() and get_option('python').auto()
  subdir_done()
endif
package_python = import('python').find_installation(modules: ['cffi'], required: get_option('python'))
if not package_python.found() or package_python.language_version().version_compare('<3.11')
  assert(not get_option('python').enabled(), 'The Python package needs Python 3.11 or later')
  subdir_done()
endif
python_dep = package_python.dependency(required: get_option('python'))
if not python_dep.found() or not cc.has_header('Python.h', dependencies: python_dep, required: get_option('python'))
  subdir_done()
endif

extension_source = custom_target('libddcprog.c',
  input: ['generate.py', '../../include/ddcprog.h'],
  output: 'libddcprog.c',
  command: [package_python, '@INPUT@', '@OUTPUT@'],
)

# Under /usr/local, Debian's Python searches lib/python3.N, but meson would choose lib/python3.
searched = run_command(package_python, '-c', 'import sysconfig; print(sysconfig.get_path("platlib"))',
  check: true,
).stdout().strip()
package_folder = ''
if get_option('prefix') == '/usr/local' and searched.startswith('/usr/local/') and get_option('python.platlibdir') == ''
  package_folder = get_option('wheel') ? '' : searched / 'ddcprog'
endif

subdir('ddcprog')
