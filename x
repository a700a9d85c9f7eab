#!/usr/bin/env bash
# The one entry point for working on ensign. Each verb sets up what it needs.
set -euo pipefail

usage() {
  cat <<'EOF'
usage: ./x VERB [ARGS]

  demo                    build one program twice, with two values of a global
  test [PYTEST ARGS]      linters and all tests, then the tests again under ASan and UBSan;
                          with arguments, only the tests that they select
  lint                    clang-format, clang-tidy, shellcheck, ruff and mypy
  bench [NAME...]         measure ensign beside Cargo and other tools (--help lists the names)
  compare [WORKSPACE]     compare plans with Cargo's, on a workspace or on generated ones
  install [--prefix DIR]  install bin/ensign and bin/cargo-ensign (default: /usr/local)
  dist [DIR]              write a .deb and a .tar.gz (default: to dist/)
  fuzz                    fuzz the parsers
EOF
}

install_ensign() {
  local prefix=/usr/local
  case "$#:${1-}" in
    0:) ;;
    2:--prefix) prefix=$2 ;;
    1:--prefix=?*) prefix=${1#*=} ;;
    *) die "usage: ./x install [--prefix DIR]" ;;
  esac
  [[ $prefix == /* ]] || prefix=$PWD/$prefix
  setup_build release
  meson configure "$BUILD/release" --prefix "$prefix" >/dev/null
  meson install -C "$BUILD/release" --quiet
  status Installed "$prefix/bin/ensign and cargo-ensign"
}

# Runs a Python module that drives the release build.
drive() {
  setup_rust
  setup_python
  setup_build release
  ENSIGN=$BUILD/release/ensign PYTHONPATH=$ROOT:$ROOT/tests exec python3 -m "$@"
}

# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/scripts/setup.sh"

verb=${1-}
shift || true
case $verb in
  demo | test | lint | dist | fuzz)
    cd "$ROOT"
    exec bash "scripts/$verb.sh" "$@"
    ;;
  bench)
    setup_packages time
    drive bench "$@"
    ;;
  compare) drive support.compare "$@" ;;
  install) install_ensign "$@" ;;
  help | -h | --help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
