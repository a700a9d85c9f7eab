"""`add`, `remove`, `fmt` and `clean` on a workspace in the native spelling."""

from commands.subscribers import locked, publish_both, switching
from support import package

MANIFEST = """\
[package]
name    = "app"   # aligned by hand
version = "0.1.0"
edition = "2021"

[globals.sys]
values = ["static", "dynamic"]
default = "dynamic"

[features]
default = ["json"]
both = ["json", "probe?/x"]

# Pick one.
[features.json]
enables = [
    "dep:probe",
    "both",   # and a comment
]
provides = ["backend"]

[dependencies]
probe = { version = "1", optional = true }

# For global::sys only.
[target.'cfg(global::sys = "static")'.build-dependencies]
aaa = "1"
"""


def test_add_and_remove_change_only_what_they_must(project, registry):
    for name in ("aaa", "probe", "vendored", "extra"):
        registry.publish(package(name, version="1.0.0", features={"x": []}))
    p = project({"Cargo.toml": MANIFEST, "src/lib.rs": ""})
    table = ["--build", "--target", 'cfg(global::sys = "static")']

    p.ensign("add", "vendored", "--dry-run", *table)
    assert "nowhere" in p.ensign("add nowhere", status=101).stderr
    assert p.read("Cargo.toml") == MANIFEST

    assert 'global::sys = "static"' in p.ensign("add", "vendored", *table).stderr
    assert p.read("Cargo.toml") == MANIFEST + 'vendored = "1.0.0"\n'
    assert "vendored" in locked(p)
    p.ensign("remove", "vendored", *table)
    assert p.read("Cargo.toml") == MANIFEST
    assert "vendored" not in locked(p)

    p.ensign("add extra --optional")
    assert "extra" in p.plan("--locked --features extra").names
    p.ensign("remove probe")
    assert p.read("Cargo.toml") == (
        MANIFEST.replace('    "dep:probe",\n', "")
        .replace(', "probe?/x"', "")
        .replace('probe = { version = "1",', 'extra = { version = "1.0.0",')
        .replace("[features]\n", '[features]\nextra = ["dep:extra"]\n')
    )


def test_add_a_native_package_to_a_plain_one(project, registry):
    publish_both(registry)
    project(switching("lib", main=None), at="lib")
    p = project(package("app", at="."))
    p.ensign("add --path ../lib")
    assert p.read("Cargo.toml").endswith('lib = { version = "0.1.0", path = "../lib" }\n')
    assert p.plan("--locked").names == {"app", "lib", "probe"}


def test_fmt_formats_the_users_files_and_keeps_their_spelling(project):
    p = project(switching(main='#[cfg(global::sys="static")]fn main(){cfg_str!("global::sys");}'))
    assert str(p.root / "src/main.rs") in p.ensign("fmt --check", status=1).stdout
    p.ensign("fmt --all")
    assert p.read("src/main.rs") == (
        '#[cfg(global::sys = "static")]\nfn main() {\n    cfg_str!("global::sys");\n}\n'
    )


def test_clean(project, registry):
    publish_both(registry)
    p = project(switching())
    p.ensign("check")
    p.ensign("clean -p app")
    assert p.ensign("check").compiled == ["app"]
    p.ensign("clean")
    assert not p.target.exists()
    assert (p.root / "src/main.rs").exists()
