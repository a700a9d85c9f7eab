project(
  'ensign',
  'c',
  version: '0.1.0',
  license: 'MIT OR Apache-2.0',
  meson_version: '>=1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'werror=true', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_XOPEN_SOURCE=700',
  '-D_DEFAULT_SOURCE',
  '-D_DARWIN_C_SOURCE',
  '-DENSIGN_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wshadow',
    '-Wvla',
    '-Wformat=2',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
    '-Wno-missing-field-initializers',
  ),
  language: 'c',
)

# ensign runs once for each compiler call, and loading shared libraries would cost more than its
# work there. The sanitizers need the dynamic loader.
static = (
  get_option('b_sanitize') == 'none'
  and cc.links('int main(void) { return 0; }', args: '-static', name: 'static linking')
)
libraries = [
  dependency('libxxhash', static: static),
  dependency('jansson', static: static),
  cc.find_library('unistring', static: static),
  cc.find_library('cadical'),
  cc.find_library(host_machine.system() == 'darwin' ? 'c++' : 'stdc++'),
  cc.find_library('m', required: false),
]
includes = include_directories('src')
embed = find_program('scripts/embed.py')

core_sources = []
cli_sources = []
foreach layer : ['base', 'syntax', 'cargo', 'resolve', 'lower', 'explain', 'prove', 'cli']
  subdir('src' / layer)
endforeach

core = declare_dependency(
  link_with: static_library('core', core_sources, include_directories: includes, dependencies: libraries),
  include_directories: includes,
  dependencies: libraries,
)
# A library with `main` in it, so that packaging/crate can link the same program.
cli = static_library('cli', cli_sources, dependencies: core)
# Each page that start-up touches counts, and much of the C++ runtime is never used.
link_args = static ? ['-static', cc.get_supported_link_arguments('-Wl,--gc-sections')] : []
ensign = executable('ensign', link_whole: cli, dependencies: core, link_args: link_args, install: true)
install_symlink('cargo-ensign', pointing_to: 'ensign', install_dir: get_option('bindir'))

subdir('packaging')
subdir('tests/unit')
subdir('tests/fuzz')
