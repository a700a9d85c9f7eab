core_sources += files(
  'cfg.c',
  'rust.c',
  'rust_docs.c',
  'rust_shape.c',
  'rust_uses.c',
  'semver.c',
  'toml.c',
  'toml_error.c',
  'toml_parse.c',
  'toml_scalar.c',
  'toml_string.c',
  'toml_write.c',
)
