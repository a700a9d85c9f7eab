completions = {
  'bash': 'bash-completion/completions/ensign',
  'fish': 'fish/vendor_completions.d/ensign.fish',
  'zsh': 'zsh/site-functions/_ensign',
}
foreach shell, place : completions
  install_data('completions/ensign.' + shell, rename: place, install_dir: get_option('datadir'))
endforeach

if meson.can_run_host_binaries()
  custom_target(
    'manual',
    output: 'man1',
    command: [ensign, 'manual', '@OUTPUT@'],
    install: true,
    install_dir: get_option('mandir'),
  )
endif
