#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer under ASan and UBSan, one after another.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

cd "$ROOT/tests/fuzz/seeds"
PARSERS=(*)
USAGE="usage: ./x fuzz [--seconds N] [PARSER...], where the parsers are: ${PARSERS[*]}"

seconds=600
if [[ ${1-} == --seconds ]]; then
  [[ ${2-} =~ ^[1-9][0-9]*$ ]] || die "$USAGE"
  seconds=$2
  shift 2
fi
(($#)) || set -- "${PARSERS[@]}"
for parser in "$@"; do
  [[ " ${PARSERS[*]} " == *" $parser "* ]] || die "$USAGE"
done

setup_packages clang libclang-rt-dev
CC=clang setup_meson fuzz -Db_sanitize=address,undefined -Db_lundef=false -Doptimization=1 \
  -Dwerror=false -Dc_args='-fsanitize=fuzzer-no-link -fno-sanitize-recover=all'

for parser in "$@"; do
  quietly ninja -C "$BUILD/fuzz" "tests/fuzz/fuzz_$parser"
  # What the fuzzer has learnt stays here for the next run.
  work=$BUILD/fuzz/work/$parser
  mkdir -p "$work/corpus"
  status Fuzzing "$parser for $seconds s"
  if ! "$BUILD/fuzz/tests/fuzz/fuzz_$parser" -max_total_time="$seconds" -timeout=30 \
    -artifact_prefix="$work/" "$work/corpus" "$parser" 2>"$work/log"; then
    grep -a -m 1 -A 15 -E 'ERROR|runtime error|does not hold' "$work/log" >&2 || true
    die "the fuzzer found a fault in $parser; its input and log are in $work"
  fi
  status Finished "$(tail -n 1 "$work/log"), with no finding"
done
