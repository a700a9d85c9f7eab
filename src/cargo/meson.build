core_sources += files(
  'config.c',
  'config_load.c',
  'declarations.c',
  'declarations_globals.c',
  'declarations_settings.c',
  'declarations_spelling.c',
  'global.c',
  'platform.c',
  'probe.c',
  'rustup.c',
  'target_config.c',
  'toolchain.c',
)
