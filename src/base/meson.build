core_sources += files(
  'arena.c',
  'context.c',
  'diag.c',
  'diag_render.c',
  'fs.c',
  'map.c',
  'name.c',
  'path.c',
  'process.c',
  'spawn.c',
  'str.c',
  'text.c',
)
