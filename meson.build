# SPDX-License-Identifier: MIT
project('ddcprog', 'c',
  version: '1.2.0',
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
linked_library_dep = get_option('link_shared') ? ddcprog_dep : ddcprog_static_dep
if get_option('cli')
  subdir('cli')
  # Declared here, so that it is built as build/ddcprog.
  ddcprog = executable('ddcprog', cli_sources,
    c_args: strict_args,
    include_directories: cli_include,
    dependencies: [linked_library_dep] + cli_dependencies,
    # musl takes a thread's stack size from here; its default is only 128 KiB.
    link_args: '-Wl,-z,stack-size=8388608',
    # Some tests run it with another real user, and the loader then ignores relative paths.
    build_rpath: get_option('link_shared') ? meson.current_build_dir() / 'lib' : '',
    install: true,
  )
  meson.override_find_program('ddcprog', ddcprog)
  subdir('man')
  install_subdir('docs', install_dir: get_option('datadir') / 'doc/ddcprog')
  install_data('data/ddcprog.bash',
    install_dir: get_option('datadir') / 'bash-completion/completions',
    rename: 'ddcprog',
  )
  install_data('data/ddcprog.fish', install_dir: get_option('datadir') / 'fish/vendor_completions.d')
  install_data('data/ddcprog.zsh',
    install_dir: get_option('datadir') / 'zsh/site-functions',
    rename: '_ddcprog',
  )
  # Not active until it is copied: whoever may use a bus may also ruin what is on it.
  install_data('data/60-ddcprog.rules', install_dir: get_option('datadir') / 'ddcprog')
  # An example, to be copied and adapted.
  install_data('data/ddcprog-line.service', install_dir: get_option('datadir') / 'ddcprog')
endif
python_package = []
if not meson.is_subproject() or get_option('python').enabled()
  subdir('bindings/python')
endif
if get_option('cli') and not meson.is_subproject()
  subdir('tests')
endif

if not get_option('wheel')
  install_headers('include/ddcprog.h')
  install_man('man/libddcprog.3')
endif
