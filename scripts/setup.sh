# shellcheck shell=bash
# Set-up for ./x and the scripts beside this one, which source it. Each function does nothing
# when its work is already done.
#
#   setup_packages NAME...        Debian packages
#   setup_rust                    checks that there is a Rust toolchain
#   setup_python                  Python 3.11 or later
#   setup_venv GROUP...           pyproject.toml's dependency groups, in build/venv and on PATH
#   setup_meson NAME [OPTION...]  configures build/NAME
#   setup_build NAME [OPTION...]  the same, and builds build/NAME/ensign;
#                                 `release` and `sanitize` need no options

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$ROOT/build

status() {
  printf '%12s %s\n' "$1" "$2" >&2
}

die() {
  printf 'error: %s\n' "$1" >&2
  exit 1
}

has_command() {
  command -v "$1" >/dev/null
}

has_header() {
  # shellcheck disable=SC2086 # CC and CPPFLAGS are lists of words.
  printf '#include <%s>\n' "$1" | ${CC:-cc} ${CPPFLAGS-} -E - >/dev/null 2>&1
}

# Whether what a Debian package provides is here, however it was installed.
has_package() {
  case $1 in
    build-essential) has_command "${CC:-cc}" && has_command c++ ;;
    ninja-build) has_command ninja ;;
    libcadical-dev) has_header ccadical.h ;;
    libcmocka-dev) pkg-config --exists cmocka 2>/dev/null ;;
    libjansson-dev) pkg-config --exists jansson 2>/dev/null ;;
    libunistring-dev) has_header unictype.h ;;
    libxxhash-dev) pkg-config --exists libxxhash 2>/dev/null ;;
    zlib1g-dev) has_header zlib.h ;;
    python3-venv) python3 -c 'import ensurepip, venv' 2>/dev/null ;;
    *)
      type -P "$1" >/dev/null ||
        [[ $(dpkg-query -Wf '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
      ;;
  esac
}

setup_packages() {
  local name missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  for name in "$@"; do
    has_package "$name" || missing+=("$name")
  done
  ((${#missing[@]})) || return 0

  local advice="install these (named as in Debian) and try again: ${missing[*]}"
  has_command apt-get || die "$advice"
  if ((EUID != 0)); then
    has_command sudo || die "$advice"
    apt=(sudo "${apt[@]}")
  fi
  status Installing "${missing[*]}"
  # One broken source fails the update, though the others may have all that is needed.
  "${apt[@]}" update >&2 || true
  "${apt[@]}" -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "${missing[@]}" \
    >/dev/null || die "$advice"
}

setup_rust() {
  has_command cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
  has_command cargo || die "cargo was not found: install a stable Rust toolchain, with rustup"
}

setup_python() {
  setup_packages python3
  python3 -c 'import tomllib' 2>/dev/null || die "Python 3.11 or later is needed"
}

setup_venv() {
  setup_python
  local venv=$BUILD/venv group wanted
  if [[ ! -x $venv/bin/pip ]]; then
    setup_packages python3-venv
    python3 -m venv "$venv"
  fi
  for group in "$@"; do
    wanted=$(python3 -c '
import sys, tomllib
print(*tomllib.load(sys.stdin.buffer)["dependency-groups"][sys.argv[1]], sep="\n")
' "$group" <"$ROOT/pyproject.toml")
    if [[ $wanted != "$(cat "$venv/$group.txt" 2>/dev/null)" ]]; then
      status Installing "${wanted//$'\n'/ }"
      "$venv/bin/pip" install --quiet --requirement /dev/stdin <<<"$wanted"
      echo "$wanted" >"$venv/$group.txt"
    fi
  done
  PATH=$venv/bin:$PATH
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

setup_meson() {
  local name=$1
  shift
  setup_packages build-essential meson ninja-build pkg-config \
    libcadical-dev libjansson-dev libunistring-dev libxxhash-dev
  case $name in
    release) set -- --buildtype=release "$@" ;;
    # Where UBSan may go on after a finding, GCC warns of the null pointers that it checks for.
    sanitize)
      set -- -Db_sanitize=address,undefined -Db_lundef=false -Doptimization=1 \
        -Dc_args=-fno-sanitize-recover=all "$@"
      ;;
  esac
  # Unless it is told the compiler, Meson puts any sccache that it finds in front of it.
  [[ -f $BUILD/$name/build.ninja ]] ||
    CC=${CC:-cc} quietly meson setup "$BUILD/$name" "$ROOT" "$@"
}

setup_build() {
  setup_meson "$@"
  status Building "build/$1/ensign"
  quietly ninja -C "$BUILD/$1"
}
