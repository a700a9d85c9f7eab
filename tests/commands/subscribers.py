"""Packages that the tests of Cargo's commands share."""

import tomllib

from support import package

SYS = """
    [globals.sys]
    values = ["static", "dynamic"]
    default = "dynamic"
"""

WHEN_STATIC = "target.'cfg(global::sys = \"static\")'"
WHEN_DYNAMIC = "target.'cfg(global::sys = \"dynamic\")'"

VALUE = 'pub const SYS: &str = cfg_str!("global::sys");'
PRINT_VALUE = 'fn main() { println!("{}", cfg_str!("global::sys")); }'


def switching(name="app", **options):
    """A package in the native spelling that needs `vendored` or `probe`, as `sys` says."""
    toml = f"""{SYS}
    [{WHEN_STATIC}.dependencies]
    vendored = "1"

    [{WHEN_DYNAMIC}.dependencies]
    probe = "1"
    """
    return package(name, toml, **({"at": ".", "main": PRINT_VALUE} | options))


def publish_both(registry, version="1.0.0"):
    registry.publish(package("vendored", version=version), package("probe", version=version))


def locked(project, path="Cargo.lock"):
    """A lockfile's entries, by name."""
    return {entry["name"]: entry for entry in tomllib.loads(project.read(path))["package"]}


def versions(project, path="Cargo.lock"):
    return {name: entry["version"] for name, entry in locked(project, path).items()}
