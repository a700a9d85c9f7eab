core_sources += files(
  'rewrite.c',
)
