core_sources += files(
  'config.c',
  'config_load.c',
  'platform.c',
  'probe.c',
  'rustup.c',
  'target_config.c',
  'toolchain.c',
)
