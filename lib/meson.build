# SPDX-License-Identifier: MIT
gpiod = dependency('libgpiod', version: '>=1.6')
i2c = cc.find_library('i2c', has_headers: ['i2c/smbus.h'])
private_include = include_directories('.')

# The model alone, which the tests also put behind their stand-in devices.
model_sources = []
library_sources = []
foreach room : ['backup', 'base', 'eeprom', 'host', 'image', 'jobs', 'sim', 'socket', 'wire']
  subdir(room)
endforeach
library_sources += model_sources

version_script = meson.current_source_dir() / 'ddcprog.map'
libraries = both_libraries('ddcprog', library_sources,
  c_args: strict_args + ['-DDDCPROG_RELEASE="@0@"'.format(meson.project_version())],
  include_directories: [public_include, private_include],
  dependencies: [gpiod, i2c],
  gnu_symbol_visibility: 'hidden',
  link_args: '-Wl,--version-script=' + version_script,
  link_depends: version_script,
  version: meson.project_version(),
  install: not get_option('wheel'),
)

ddcprog_dep = declare_dependency(include_directories: public_include, link_with: libraries.get_shared_lib())
ddcprog_static_dep = declare_dependency(
  include_directories: public_include,
  link_with: libraries.get_static_lib(),
  dependencies: [gpiod, i2c],
)
meson.override_dependency('ddcprog', ddcprog_dep)

if not get_option('wheel')
  import('pkgconfig').generate(libraries,
    name: 'ddcprog',
    description: 'Read, write, verify and lock the EEPROMs that identify monitors',
  )
endif
