# These link only with clang; scripts/fuzz.sh configures a build for them.
foreach name : ['toml', 'cfg', 'semver', 'lockfile', 'rust']
  executable(
    'fuzz_' + name,
    ['fuzz.c', 'fuzz_' + name + '.c'],
    dependencies: core,
    link_args: '-fsanitize=fuzzer',
    build_by_default: false,
  )
endforeach
