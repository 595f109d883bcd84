# SPDX-License-Identifier: MIT
python_sources = files(
  '__init__.py',
  '_adapter.py',
  '_call.py',
  '_convert.py',
  '_error.py',
  '_fields.py',
  '_files.py',
  '_handle.py',
  '_image.py',
  '_libddcprog.pyi',
  '_repair.py',
  '_result.py',
  '_signals.py',
  '_socket.py',
  '_tables.py',
  'py.typed',
)

if package_folder == ''
  destination = {'subdir': 'ddcprog'}
  package_python.install_sources(python_sources, subdir: 'ddcprog', pure: false)
else
  destination = {'install_dir': package_folder}
  install_data(python_sources, install_dir: package_folder)
endif

python_package = [package_python.extension_module('_libddcprog', extension_source,
  dependencies: [linked_library_dep, python_dep],
  # The source is cffi's, and is not written for this project's warnings.
  c_args: '-w',
  # A static copy of the library stays private to the module.
  link_args: '-Wl,--exclude-libs,ALL',
  install: true,
  kwargs: destination,
)]

# With these copies, PYTHONPATH=build/bindings/python imports the package where it is built.
foreach source : python_sources
  python_package += custom_target(input: source, output: '@PLAINNAME@',
    command: ['cp', '@INPUT@', '@OUTPUT@'],
    build_by_default: true,
  )
endforeach
