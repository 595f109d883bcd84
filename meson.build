# SPDX-License-Identifier: MIT
project('ddcprog', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-D_TIME_BITS=64', language: 'c')

# For the product alone; the tests are built without them.
strict_args = ['-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes']
public_include = include_directories('include')

subdir('lib')
if get_option('cli')
  subdir('cli')
endif
if get_option('cli') and not meson.is_subproject()
  subdir('tests')
endif

install_headers('include/ddcprog.h')
