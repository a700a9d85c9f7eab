#!/usr/bin/env bash
# Runs the linters that are named, or all of them, and fails if any finds something.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

LINTERS=(clang-format clang-tidy shellcheck ruff mypy)

# The project's own files that match a pattern, each ended by a NUL.
sources() {
  find . \( -name .git -o -path ./build -o -path ./dist -o -name target -o -name vendor \) -prune \
    -o -type f -name "$1" -print0
}

# Files that Meson does not build, such as the fuzzers, borrow the flags of a neighbour.
tidy() {
  local jobs
  jobs=$(getconf _NPROCESSORS_ONLN)
  sources '*.c' | xargs -0 -n 4 -P "$jobs" clang-tidy --quiet -p "$BUILD/release" 2>&1 |
    sed -E '/^[0-9]+ warnings? (generated|treated as errors?)\.?$/d'
}

lint() {
  case $1 in
    clang-format) sources '*.[ch]' | xargs -0 clang-format --dry-run --Werror ;;
    clang-tidy) tidy ;;
    shellcheck) sources '*.sh' | xargs -0 shellcheck --external-sources x .ci/run packaging/completions/ensign.bash ;;
    ruff) ruff check --quiet && ruff format --quiet --diff ;;
    mypy) mypy --no-error-summary . ;;
    *) die "no linter is named \`$1\`; there are: ${LINTERS[*]}" ;;
  esac
}

if [[ ${1-} == --list ]]; then
  printf '%s\n' "${LINTERS[@]}"
  exit
fi
(($#)) || set -- "${LINTERS[@]}"

cd "$ROOT"
setup_packages clang-format clang-tidy shellcheck libcmocka-dev
setup_venv lint
# clang-tidy needs the compile commands and the generated headers.
[[ " $* " != *" clang-tidy "* ]] || setup_build release

failed=()
for linter in "$@"; do
  status Linting "with $linter"
  lint "$linter" || failed+=("$linter")
done
((${#failed[@]} == 0)) || die "findings from ${failed[*]}"
