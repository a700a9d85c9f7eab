#!/usr/bin/env bash
# Builds examples/git-tool with each value of its `sys` global, and checks what it shows.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

say() {
  printf '\n# %s\n' "$@"
}

# Prints a command as one would type it, and runs it.
show() {
  printf '$ %s\n' "$*"
  "$@" 2>&1
}

# The zlib that the program loads when it starts, if any.
shared_zlib() {
  local program=$CARGO_TARGET_DIR/debug/git-tool lister=(ldd)
  has_command ldd || lister=(otool -L)
  "${lister[@]}" "$program" | awk '/libz\./ { print $1 }'
}

# build static|dynamic [FLAG...]: runs the program, and checks that it is linked that way.
build() {
  local expected=$1 linked=static library
  shift
  show ensign run "$@" | tee "$LOG"
  library=$(shared_zlib)
  [[ -z $library ]] || linked=dynamic
  echo "shared zlib: ${library:-none}"
  [[ $linked == "$expected" ]] || die "the program is $linked, and should be $expected"
}

setup_packages pkg-config zlib1g-dev
setup_rust
if [[ -z ${ENSIGN-} ]]; then
  setup_build release
  ENSIGN=$BUILD/release/ensign
fi

ensign() {
  "$ENSIGN" "$@"
}

# An empty target directory, so that every run shows what each step compiles.
CARGO_TARGET_DIR=$(mktemp -d)
export CARGO_TARGET_DIR
trap 'rm -rf "$CARGO_TARGET_DIR"' EXIT
LOG=$CARGO_TARGET_DIR/demo.log
cd "$ROOT/examples/git-tool"

say "git-tool depends on git-pack, which depends on zlib-sys. That crate declares a global:"
show grep -A 3 globals.sys zlib-sys/Cargo.toml

say "The program chooses a value, and zlib-sys compiles the C source that comes with it."
show grep set-globals Cargo.toml
build static

say "With the other value it links the system's library, and needs pkg-config in place of cc."
build dynamic --globals sys=dynamic

say "Each value keeps its own artifacts, so going back compiles nothing."
build static
! grep -q Compiling "$LOG" || die "going back compiled something"

say "Stable $(cargo --version | cut -d ' ' -f 1,2) did all the building. More: examples/README.md"
