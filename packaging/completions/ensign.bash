# shellcheck shell=bash
# Completion of ensign for bash. The program itself knows what fits.

_ensign() {
  local line=${COMP_LINE:0:COMP_POINT} candidate
  # Readline replaces only what follows the last `=` or `:`, and passes that as $2.
  local word=${line##*[[:space:]]}
  local kept=${word%"${2-$word}"}
  COMPREPLY=()
  while IFS=$'\t' read -r candidate _; do
    COMPREPLY+=("${candidate#"$kept"}")
  done < <(command ensign completions --line "$line" 2>/dev/null)
  if [[ ${COMPREPLY[0]-} == *= ]]; then
    compopt -o nospace 2>/dev/null
  fi
  return 0
}

complete -o default -F _ensign ensign
