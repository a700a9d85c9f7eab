#!/usr/bin/env bash
# Runs everything, goes on after a failure, and ends with one line of totals.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

RESULTS=$BUILD/results

# step NAME COMMAND...: records whether a command succeeds, for scripts/tally.py.
step() {
  local name=$1 started=$SECONDS outcome=passed
  shift
  "$@" || outcome=failed
  echo "$outcome" >"$RESULTS/$name.step"
  status Finished "$name: $outcome in $((SECONDS - started)) s"
}

unit_tests() {
  local report=$BUILD/$1/meson-logs/testlog.junit.xml outcome=0
  rm -f "$report"
  UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
    meson test -C "$BUILD/$1" --quiet --print-errorlogs --timeout-multiplier 10 || outcome=1
  [[ ! -f $report ]] || cp "$report" "$RESULTS/unit-$1.xml"
  return "$outcome"
}

program_tests() {
  local build=$1
  shift
  # A copy, since the tests of `./x install` may link the original anew while others run.
  install -D "$BUILD/$build/ensign" "$RESULTS/$build/ensign"
  ENSIGN=$RESULTS/$build/ensign \
    pytest --quiet --numprocesses 2 --dist worksteal --junitxml "$RESULTS/program-$build.xml" "$@"
}

cd "$ROOT"
# Beyond ensign's own needs: what the examples link, and the programs that tests run beside it.
setup_packages libcmocka-dev git zlib1g-dev libsqlite3-dev sccache chromium fish groff-base zsh
setup_rust
setup_venv test
setup_build release
rm -rf "$RESULTS"
mkdir -p "$RESULTS"

if (($#)); then
  step program-release program_tests release "$@"
else
  for linter in $(bash scripts/lint.sh --list); do
    step "$linter" bash scripts/lint.sh "$linter"
  done
  step unit-release unit_tests release
  step program-release program_tests release
  setup_build sanitize
  step unit-sanitize unit_tests sanitize
  # Each process starts slowly under the sanitizers, so the seeded tests take fewer seeds.
  export FEW_SEEDS=1
  step program-sanitize program_tests sanitize -m 'not real_crates'
fi
python3 scripts/tally.py "$RESULTS"
