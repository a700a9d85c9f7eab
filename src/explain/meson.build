core_sources += files(
  'contrast.c',
  'diff.c',
  'diff_print.c',
  'duplicates.c',
  'form.c',
  'inquiry.c',
  'outline.c',
  'pattern.c',
  'plan.c',
  'record.c',
  'report.c',
  'subscribers.c',
  'tree.c',
  'tree_export.c',
  'tree_features.c',
  'tree_print.c',
  'why.c',
  'why_absent.c',
  'why_global.c',
  'why_print.c',
)

# The page comes first; each other file takes the place of the comment in it that names it.
core_sources += custom_target(
  'report_page',
  input: files(
    'page/report.html',
    'page/report.css',
    'page/common.js',
    'page/graph.js',
    'page/explorer.js',
    'page/sections.js',
  ),
  output: 'report_page_files.c',
  command: [embed, '@OUTPUT@', 'report_page_files', '@INPUT@'],
)
