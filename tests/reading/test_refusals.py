"""What Cargo refuses, ensign refuses too, and names the place. `#!` marks the line to point at."""

import re

import pytest

from support import package, workspace

HEAD = '[package]\nname = "app"\nversion = "1.0.0"\n'
MODERN = HEAD + 'edition = "2024"\n'
DEP = '[dependencies]\ndep = { path = "dep" }\n'
OPTIONAL = '[dependencies]\ndep = { path = "dep", optional = true }\n'


def line(text):
    return f"{HEAD}[dependencies]\ndep = {text} #!\n"


MANIFESTS = [
    ('[package] #!\nversion = "1.0.0"', "package.name"),
    ('[package]\nname = "1st" #!', "cannot start with `1`"),
    ('[package]\nname = "my app" #!', "cannot contain ` `"),
    ('[package]\nname = "app"\nversion = "1.0" #!', "invalid version"),
    ('[package]\nname = "app"\npublish = true #!', "requires `package.version`"),
    ("[dependencies] #!", "neither a `[package]` nor"),
    ("[workspace]\n[features] #!", "virtual manifest"),
    (HEAD + 'authors = "me" #!', "array of strings"),
    (HEAD + "edition = 2021 #!", "must be a string"),
    (HEAD + 'edition = "2019" #!', "unknown edition"),
    (MODERN + 'rust-version = "1.70" #!', "too old"),
    (HEAD + 'rust-version = "^1.70" #!', "invalid `rust-version`"),
    (HEAD + 'resolver = "4" #!', "unknown `resolver`"),
    (HEAD + 'links = "z" #!', "no build script"),
    (HEAD + 'default-run = "nope" #!', "names no binary"),
    (HEAD + "license.workspace = true #!", "in no workspace"),
    (HEAD + "license.workspace = true #!\n[workspace]", "workspace.package.license"),
    (HEAD + "[lints] #!\nworkspace = true\n[workspace]", "workspace.lints"),
    (HEAD + 'workspace = ".." #!\n[workspace]', "both"),
    (HEAD + '[lints.rust]\nunused = "loud" #!', "`allow`, `warn`"),
    (HEAD + '[profile.dev]\nopt-level = "3" #!', "`s`, `z`"),
    (HEAD + "[profile.debug] #!", "reserved"),
    (HEAD + "[profile.unused] #!", "needs an `inherits`"),
    (HEAD + '[profile.release]\ninherits = "dev" #!', "cannot inherit"),
    (HEAD + '[[bin]]\nname = "tool" #!\npath = "gone.rs"', "is no file"),
    (HEAD + "[profile.dev.package.dep]\nlto = true #!", "whole profile"),
    (HEAD + '[lib]\nname = "a-b" #!', "cannot contain `-`"),
    (HEAD + '[lib]\ncrate-type = ["dylib", "cdylib"] #!', "both"),
    (HEAD + '[[bin]]\nname = "tool" #!', "src/bin/tool.rs"),
    (HEAD + '[[bin]]\nname = "deps" #!\npath = "x.rs"', "Cargo's directories"),
    (HEAD + '[[test]] #!\npath = "x.rs"', "`test.name`"),
    (HEAD + '[[test]]\nname = "t"\npath = "a"\n[[test]]\nname = "t" #!\npath = "b"', "two test"),
    (MODERN + "[dev_dependencies] #!", "`dev-dependencies`"),
    (HEAD + "[target.'cfg(unix'.dependencies] #!", "cfg"),
    (line("1"), "must be a version"),
    (line('"one"'), "version requirement"),
    (line("{ optional = true }"), "needs a `version`"),
    (line('{ version = "1", optional = "yes" }'), "a boolean"),
    (line('{ version = "1", tag = "v1" }'), "needs `git`"),
    (line('{ git = "file:///r", path = "dep" }'), "both `git` and `path`"),
    (line('{ git = "me@localhost:r.git" }'), "ssh://me@localhost/r.git"),
    (line('{ version = "1", registry = "nope" }'), "registries.nope.index"),
    (line('{ path = "dep", features = ["a/b"] }'), "only under `[features]`"),
    (line('{ path = "dep", features = ["fsat"] }'), "`fast`"),
    (line('{ path = "dep", version = "2" }'), "required at version `2`"),
    (line('{ path = "dep", package = "other" }'), "no package `other`"),
    (line('{ path = "nowhere" }'), "nowhere/Cargo.toml"),
    (line('{ path = ".", package = "app" }'), "depends on itself"),
    (line("{ workspace = true }") + "[workspace]", "workspace.dependencies"),
    (line('{ path = "dep", artifact = "bin" }'), "unstable"),
    (HEAD + '[dev-dependencies]\ndep = { path = "dep", optional = true } #!', "optional"),
    (HEAD + DEP + '[build-dependencies]\ndep = "1" #!', "two different sources"),
    (
        MODERN + "[dependencies]\ndep = { workspace = true, default-features = false } #!\n"
        '[workspace.dependencies]\ndep.path = "dep"',
        "cannot override",
    ),
    (
        MODERN + "[dependencies]\ndep.workspace = true\n"
        '[workspace.dependencies]\ndep = { path = "dep", default_features = false } #!',
        "`default-features`",
    ),
    (HEAD + '[workspace.dependencies]\nx = { version = "1", optional = true } #!', "optional"),
    (HEAD + '[features]\n"a b" = [] #!', "feature name"),
    (HEAD + "[features]\na = true #!", "an array"),
    (HEAD + '[features]\na = ["a"] #!', "depends on itself"),
    (HEAD + '[features]\nsimd = []\na = ["smid"] #!', "`simd`"),
    (HEAD + '[features]\na = ["nope/x"] #!', "no such dependency"),
    (HEAD + DEP + '[features]\na = ["dep:dep"] #!', "not an optional"),
    (HEAD + DEP + '[features]\na = ["dep?/fast"] #!', "not an optional"),
    (HEAD + DEP + '[features]\na = ["dep/slow"] #!', "does not have the feature `slow`"),
    (HEAD + OPTIONAL + '[features]\na = ["dep:dep"]\nb = ["dep"] #!', "`dep:`"),
    (HEAD + OPTIONAL.replace("}", "} #!") + "[features]\ndep = []", "not in any feature"),
    (HEAD + '[patch.crates] #!\ndep.path = "dep"', "`crates-io`"),
    (HEAD + '[patch.crates-io]\nother.path = "dep" #!', "no package `other`"),
    (HEAD + '[replace]\ndep = { path = "dep" } #!', "whole version"),
    (HEAD + '[workspace]\nmembers = ["nope"] #!', "nope/Cargo.toml"),
    (HEAD + '[workspace]\nmembers = ["nope/*"] #!', "nope/*/Cargo.toml"),
    (HEAD + '[workspace]\ndefault-members = ["dep"] #!', "not a member"),
]


def place(message):
    return re.search(r"--> (\S+:\d+):\d+", message)[1]


@pytest.mark.parametrize(("manifest", "cause"), MANIFESTS, ids=[cause for _, cause in MANIFESTS])
def test_a_faulty_manifest(reading, manifest, cause):
    files = {"Cargo.toml": manifest, "src/lib.rs": ""}
    lock = {"Cargo.lock": 'version = 4\n[[package]]\nname = "app"\nversion = "1.0.0"\n'}
    r = reading(files, lock, package("dep", features={"fast": []}))
    message = r.refuses()
    number = manifest[: manifest.index("#!")].count("\n") + 1
    assert (place(message), cause in message) == (f"Cargo.toml:{number}", True), message


def test_a_nightly_feature_is_refused_rather_than_ignored(project):
    manifest = f'cargo-features = ["per-package-target"]\n{HEAD}forced-target = "wasm32v1-none"'
    p = project({"Cargo.toml": manifest, "src/lib.rs": ""})
    message = p.ensign("plan", env={"RUSTC_BOOTSTRAP": "1"}, status=101).stderr
    assert (place(message), "ensign does not support" in message) == ("Cargo.toml:1", True)


def cycle(kind):
    return [
        workspace("a"),
        package("a", dependencies={"b": {"path": "../b"}}),
        package("b", **{kind: {"a": {"path": "../a", "optional": kind == "dependencies"}}}),
    ]


@pytest.mark.parametrize(
    ("groups", "where", "cause"),
    [
        (
            [workspace("a", "b"), package("a"), package("a", at="b")],
            "b/Cargo.toml:2",
            "two members",
        ),
        ([workspace("a"), package("a", "[workspace]")], "Cargo.toml:2", "workspace of its own"),
        ([workspace("../a"), package("a", at="../a")], "Cargo.toml:2", "not beneath"),
        ([workspace("*"), {"docs/x": ""}], "Cargo.toml:2", "docs/Cargo.toml"),
        ([workspace("a"), {"a/cargo.toml": ""}], "Cargo.toml:2", "rename `cargo.toml`"),
        ([{"Cargo.toml": HEAD}], "Cargo.toml:2", "no targets"),
        (cycle("dependencies"), "a/Cargo.toml:7", "`b` depends on `a`"),
        (cycle("build_dependencies"), "a/Cargo.toml:7", "`b` depends on `a`"),
    ],
)
def test_a_faulty_workspace(reading, groups, where, cause):
    message = reading(*groups).refuses()
    assert (place(message), cause in message) == (where, True), message


ENTRY = '[[package]]\nname = "app"\nversion = "0.1.0"\n'


@pytest.mark.parametrize(
    ("lockfile", "number", "cause"),
    [
        ("version = 9\n" + ENTRY, 1, "lockfile version"),
        (f"version = 4\n<<<<<<< HEAD\n{ENTRY}", 2, "conflict"),
        (f"version = 4\n{ENTRY}{ENTRY}", 6, "twice"),
        (f'version = 4\n{ENTRY}source = "ftp+x://y"\n', 3, "ftp+x://y"),
        ('version = 4\n[[package]]\nname = "app"\n', 2, "`version`"),
    ],
)
def test_a_faulty_lockfile_is_left_as_it_is(reading, lockfile, number, cause):
    r = reading(package("app", at="."), {"Cargo.lock": lockfile})
    message = r.refuses()
    assert (place(message), cause in message) == (f"Cargo.lock:{number}", True), message
    assert r.project.read("Cargo.lock") == lockfile


def test_a_manifest_that_is_not_there(reading):
    r = reading(package("app"))
    assert "could not find `Cargo.toml`" in r.refuses()
    assert "pass `app/Cargo.toml`" in r.refuses("build --manifest-path app")
    assert "does not exist" in r.refuses("build --manifest-path nope/Cargo.toml")


def test_every_fault_in_a_manifest_is_reported_at_once(reading):
    lines = '[dependencies]\na = "one"\nb = { tag = "x", version = "1" }\nc = 3\n'
    message = reading({"Cargo.toml": HEAD + lines, "src/lib.rs": ""}).refuses()
    assert re.findall(r"--> Cargo.toml:(\d+)", message) == ["5", "6", "7"]
