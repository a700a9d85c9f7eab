cmocka = dependency('cmocka', required: false)
unit_tests = [
]
if cmocka.found()
  foreach name : unit_tests
    test(name, executable('test_' + name, 'test_' + name + '.c', dependencies: [core, cmocka], build_by_default: false))
  endforeach
endif
