core_sources += files(
  'rewrite.c',
  'site.c',
)
