#compdef ensign
# Completion of ensign for zsh. The program itself knows what fits.

_ensign() {
  local row entry typed="${words[1,CURRENT-1]} ${(q)${(Q)PREFIX}}"
  local -a whole unfinished
  for row in ${(f)"$(command ensign completions --line "$typed" 2>/dev/null)"}; do
    entry=${${${row%%$'\t'*}//:/\\:}}
    [[ $row == *$'\t'* ]] && entry+=:${row#*$'\t'}
    if [[ ${row%%$'\t'*} == *= ]]; then
      unfinished+=$entry
    else
      whole+=$entry
    fi
  done
  if (($#whole + $#unfinished)); then
    _describe ensign whole -- unfinished -S ''
  else
    _files
  fi
}

# The file is either loaded from $fpath as the function's body, or sourced.
if [[ $funcstack[1] == _ensign ]]; then
  _ensign "$@"
else
  compdef _ensign ensign
fi
