"""The catalog's entries, and the published releases that they speak of."""

import fnmatch
import functools
import json
import re
import tempfile
import tomllib
from dataclasses import dataclass

from support import REPOSITORY, clean_environment, package, run
from support.toolchain import USER_CARGO_HOME

CATALOG = {
    path.stem: tomllib.loads(path.read_text())["overlay"]
    for path in sorted((REPOSITORY / "catalog").glob("*.toml"))
}


def _numbers(version):
    return (*map(int, version.split(".")), 0, 0)[:3]


def _cargo_info(spec):
    with tempfile.TemporaryDirectory() as outside_any_workspace:
        run(["cargo", "info", spec], cwd=outside_any_workspace, env=clean_environment())


@dataclass
class Release:
    name: str
    version: str
    features: dict

    def matching(self, pattern):
        return sorted(fnmatch.filter(self.features, pattern))

    def implied_by(self, features):
        """The features, and all of this crate's that they turn on."""
        found, waiting = set(), list(features)
        while waiting:
            feature = waiting.pop().split("/")[0]
            if feature in self.features and feature not in found:
                found.add(feature)
                waiting += self.features[feature]
        return found

    def is_covered_by(self, overlay):
        low, high = re.fullmatch(r">=([\d.]+), <([\d.]+)", overlay["version"]).groups()
        return _numbers(low) <= _numbers(self.version) < _numbers(high)

    @property
    def overlays(self):
        return [overlay for overlay in CATALOG[self.name] if self.is_covered_by(overlay)]

    def values(self, declaration):
        """Each value of a global, with the features that it turns on."""
        values, when = declaration["values"], declaration.get("when", {})
        if "features" in values:
            return {f: [f] for pattern in values["features"] for f in self.matching(pattern)}
        names = ["false", "true"] if values == {"bool": True} else values
        return {name: when.get(name, {}).get("features", []) for name in names}

    def providers(self, overlay):
        """Each capability of the overlay, with the features that provide it."""
        found = {}
        for pattern, table in overlay.get("features", {}).items():
            for capability in table["provides"]:
                found.setdefault(capability, []).extend(self.matching(pattern))
        return found

    def rust_source(self):
        _cargo_info(f"{self.name}@{self.version}")
        folders = (USER_CARGO_HOME / "registry/src").glob(f"*/{self.name}-{self.version}*")
        folder = min(folders, key=lambda path: (path.name.split("+")[0], len(path.name)))
        return "".join(path.read_text(errors="replace") for path in folder.rglob("*.rs"))


def _features(entry):
    features = entry["features"] | entry.get("features2", {})
    requests = {request for listed in features.values() for request in listed}
    for dependency in entry["deps"]:
        if dependency["optional"] and f"dep:{dependency['name']}" not in requests:
            features.setdefault(dependency["name"], [])
    return features


@functools.cache
def releases(name):
    """Oldest first, without yanked versions and pre-releases.

    No Cargo command lists them, so they come from the copy of the index that `cargo info` leaves.
    """
    _cargo_info(name)
    copies = (USER_CARGO_HOME / "registry/index").glob(f"*/.cache/*/*/{name}")
    records = max(copies, key=lambda path: path.stat().st_mtime).read_bytes().split(b"\0")
    found = []
    for entry in (json.loads(record) for record in records if record.startswith(b'{"')):
        version = entry["vers"].split("+")[0]
        if not entry["yanked"] and "-" not in version:
            found.append(Release(name, version, _features(entry)))
    return sorted(found, key=lambda release: _numbers(release.version))


def covered(name, overlay=None):
    """The releases in the overlay's range, or in that of any of the crate's."""
    return [r for r in releases(name) if (r.is_covered_by(overlay) if overlay else r.overlays)]


def app(dependencies, toml="", main="fn main() {}", **tables):
    """A program at the top of the project."""
    return package("app", toml, at=".", main=main, dependencies=dependencies, **tables)


def rivals(name, version, first, second, main="fn main() {}", **line):
    """A program over the libraries `old` and `new`, which ask a crate for different features."""
    files = app({"old": {"path": "old"}, "new": {"path": "new"}, name: version}, main=main)
    for library, features in (("old", first), ("new", second)):
        dependency = {"version": version, "features": features, **line}
        files |= package(library, dependencies={name: dependency})
    return files


def set_globals(p, text):
    """Adds the one line that a user would."""
    p.edit("Cargo.toml", "[package]\n", f"[package]\nset-globals = {{ {text} }}\n")
