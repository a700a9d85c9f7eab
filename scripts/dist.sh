#!/usr/bin/env bash
# Writes a .deb and a .tar.gz to dist/, or to the folder that is given. Both hold a static program.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

OUT=${1:-$ROOT/dist}
# What the program has linked in, and whose licences must go with it.
LINKED=(libc6-dev libcadical-dev libjansson-dev libstdc++6 libunistring-dev libxxhash-dev)

# stage DIR: installs beneath DIR/usr.
stage() {
  local doc=$1/usr/share/doc/ensign package
  meson configure "$BUILD/release" --prefix /usr >/dev/null
  quietly meson install -C "$BUILD/release" --strip --destdir "$1"
  if readelf --dynamic "$1/usr/bin/ensign" | grep -q NEEDED; then
    die "the program needs shared libraries: install the static C library, and remove build/release"
  fi
  mkdir -p "$doc/linked"
  cp -R "$ROOT"/{README.md,docs} "$doc"
  cat "$ROOT"/LICENSE-{MIT,APACHE} >"$doc/copyright"
  for package in "${LINKED[@]}"; do
    if [[ -f /usr/share/doc/$package/copyright ]]; then
      cp "/usr/share/doc/$package/copyright" "$doc/linked/$package.copyright"
    fi
  done
  chmod -R u=rwX,go=rX "$1"
}

# write_archive DIR VERSION
write_archive() {
  local name
  name=ensign-$2-$(uname -m)-linux
  tar --create --gzip --file "$OUT/$name.tar.gz" --sort=name --owner=0 --group=0 --numeric-owner \
    --directory "$1" --transform "s,^usr,$name,S" usr
  status Wrote "$OUT/$name.tar.gz"
}

# write_deb DIR VERSION
write_deb() {
  local architecture
  architecture=$(dpkg --print-architecture)
  gzip -9n "$1"/usr/share/man/man1/*.1
  # Debian's zsh looks here for what packages bring.
  mv "$1"/usr/share/zsh/{site-functions,vendor-completions}
  mkdir -m 755 "$1/DEBIAN"
  cat >"$1/DEBIAN/control" <<CONTROL
Package: ensign
Version: $2
Architecture: $architecture
Maintainer: The ensign project
Installed-Size: $(du -sk "$1/usr" | cut -f1)
Suggests: rustup
Section: devel
Priority: optional
Description: global settings, exclusive features and feature unification for Cargo
 A front end for Cargo that plans and checks a build, then has the stable
 toolchain carry it out.
CONTROL
  quietly dpkg-deb --root-owner-group -Zgzip --build "$1" "$OUT/ensign_$2_$architecture.deb"
  status Wrote "$OUT/ensign_$2_$architecture.deb"
}

(($# <= 1)) || die "usage: ./x dist [DIR]"
setup_packages dpkg binutils
setup_build release
staged=$(mktemp -d)
trap 'rm -rf "$staged"' EXIT
stage "$staged"
read -r _ version _ < <("$staged/usr/bin/ensign" --version)
mkdir -p "$OUT"
write_archive "$staged" "$version"
write_deb "$staged" "$version"
