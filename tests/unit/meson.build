cmocka = dependency('cmocka', required: false)
unit_tests = [
  'cfg',
  'semver',
  'toml',
  'toml_conformance',
]
arguments = {'toml_conformance': [meson.project_source_root() / '../shared/toml-test']}
if cmocka.found()
  foreach name : unit_tests
    program = executable('test_' + name, 'test_' + name + '.c', dependencies: [core, cmocka], build_by_default: false)
    test(name, program, args: arguments.get(name, []))
  endforeach
endif
