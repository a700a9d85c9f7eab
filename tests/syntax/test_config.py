"""Configuration and flags decide which `[target]` tables match, and ensign must agree with Cargo."""

import pytest

from support import host, package

NAMES = ("a", "b", "c")
WINDOWS = "x86_64-pc-windows-gnu"
CONFIG = ".cargo/config.toml"


@pytest.fixture
def probe(project):
    """A project that builds the package `a` under `--cfg a`, and `host-a` if the host has it."""
    tables = {
        f"cfg({name})": {
            "dependencies": {name: {"path": name}},
            "build-dependencies": {f"host-{name}": {"path": f"host-{name}"}},
        }
        for name in NAMES
    }
    for name, cfg in (("win", "windows"), ("static", 'target_feature = "crt-static"')):
        tables[f"cfg({cfg})"] = {"dependencies": {name: {"path": name}}}
    leaves = [*NAMES, *(f"host-{name}" for name in NAMES), "win", "static"]
    root = package("app", at=".", build="fn main() {}", target=tables)
    return project(root, *map(package, leaves), at="outer/ws")


def flags(name, table="build"):
    return f'[{table}]\nrustflags = ["--cfg", "{name}"]\n'


def setting(name):
    return ["--config", f'build.rustflags = ["--cfg", "{name}"]']


# Files, variables, arguments, and what is built besides `app`.
CASES = {
    "lists add up across layers": (
        {
            CONFIG: flags("a"),
            f"../{CONFIG}": flags("b"),
            "../../cargo-home/config.toml": flags("c"),
        },
        {},
        ["--target", host()],
        "a b c",
    ),
    "without a target the host has the flags": (
        {CONFIG: flags("a")},
        {"CARGO_BUILD_RUSTFLAGS": "--cfg b"},
        setting("c"),
        "a b c host-a host-b host-c",
    ),
    "the variable comes between files and arguments": (
        {CONFIG: 'build.rustflags = ["--cfg"]'},
        {"CARGO_BUILD_RUSTFLAGS": "a --cfg"},
        ["--config", 'build.rustflags = ["b"]'],
        "a b host-a host-b",
    ),
    "a string replaces a string": (
        {CONFIG: 'build.rustflags = "--cfg a"', f"../{CONFIG}": 'build.rustflags = "--cfg b"'},
        {},
        [],
        "a host-a",
    ),
    "the old name wins": ({CONFIG: flags("a"), ".cargo/config": flags("b")}, {}, [], "b host-b"),
    "an empty RUSTFLAGS wins": ({CONFIG: flags("a")}, {"RUSTFLAGS": ""}, [], ""),
    "encoded flags win": (
        {},
        {"RUSTFLAGS": "--cfg a", "CARGO_ENCODED_RUSTFLAGS": "--cfg\x1fb"},
        [],
        "b host-b",
    ),
    "target tables replace the build table": (
        {CONFIG: flags("a") + flags("b", "target.'cfg(windows)'") + "[target.'cfg(!)']\n"},
        {"CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS": "--cfg c"},
        ["--target", WINDOWS],
        "b c win",
    ),
    "flags and cfgs go round only twice": (
        {CONFIG: flags("a") + flags("b", "target.'cfg(a)'") + flags("c", "target.'cfg(b)'")},
        {},
        [],
        "b host-b",
    ),
    "a target with a dot": (
        {CONFIG: flags("a", "target.thumbv8m.main-none-eabi")},
        {},
        ["--target", "thumbv8m.main-none-eabi"],
        "a",
    ),
    "the variable replaces one target": (
        {CONFIG: f'build.target = "{WINDOWS}"'},
        {"CARGO_BUILD_TARGET": "host-tuple", "RUSTFLAGS": "--cfg a"},
        [],
        "a",
    ),
    "an argument replaces the variable": (
        {},
        {"CARGO_BUILD_TARGET": host()},
        ["--config", f'build.target = "{WINDOWS}"'],
        "win",
    ),
    "the variable joins a list of targets": (
        {CONFIG: f'build.target = ["{WINDOWS}"]\n' + flags("a", f"target.{host()}")},
        {"CARGO_BUILD_TARGET": host()},
        [],
        "a win",
    ),
    "crt-static by default does not count": ({}, {}, ["--target", "x86_64-unknown-linux-musl"], ""),
    "crt-static on request counts": (
        {},
        {"RUSTFLAGS": "-C target-feature=+crt-static -Dwarnings"},
        ["--target", "x86_64-unknown-linux-musl"],
        "static",
    ),
    "a file as Windows saves it": (
        {"more.toml": b"\xef\xbb\xbf# caf\xc3\xa9\r\n" + flags("a").replace("\n", "\r\n").encode()},
        {},
        ["--config", "more.toml"],
        "a host-a",
    ),
    "includes are weaker than their file": (
        {
            CONFIG: 'include = ["x/one.toml", { path = "gone.toml", optional = true }]\n'
            f'build.target = "{WINDOWS}"',
            ".cargo/x/one.toml": f'include = ["two.toml"]\nbuild.target = "{host()}"',
            ".cargo/x/two.toml": flags("a"),
        },
        {},
        [],
        "a win",
    ),
}


@pytest.mark.parametrize(("files", "env", "args", "built"), CASES.values(), ids=CASES)
def test_the_plan_has_what_cargo_would_build(probe, files, env, args, built):
    probe.write(files)
    tree = probe.cargo("tree", "--prefix=none", *args, env=env).stdout
    by_cargo = {line.split()[0] for line in tree.splitlines() if line}
    assert probe.plan("build", *args, env=env).names == by_cargo == {"app", *built.split()}


def test_a_wrapper_is_found_from_its_file_and_may_add_cfgs(probe):
    probe.write(
        {
            f"../{CONFIG}": 'build.rustc-wrapper = "tools/wrap"\nenv.EXTRA = "a"',
            "../tools/wrap": '#!/bin/sh\nexec "$@" --cfg "$EXTRA"\n',
        }
    )
    (probe.root / "../tools/wrap").chmod(0o755)
    assert "host-a v0.1.0" in probe.cargo("tree").stdout
    assert probe.plan().names == {"app", "a", "host-a"}
    assert probe.plan(env={"RUSTC_WRAPPER": ""}).names == {"app"}


REFUSED = {
    "not UTF-8": ({CONFIG: "[build]\n".encode("utf-16")}, [], "is encoded as UTF-16"),
    "a float": ({CONFIG: "[http]\ntimeout = 1.5"}, [], "config.toml:2:11"),
    "a wrong type": ({CONFIG: "build.rustflags = 1"}, [], "must be a string or an array"),
    "layers that differ": (
        {CONFIG: 'build.rustflags = "-g"', f"../{CONFIG}": flags("a")},
        [],
        "cannot merge the configuration's `build.rustflags`",
    ),
    "a cycle": ({CONFIG: 'include = ["../.cargo/config.toml"]'}, [], "in a cycle"),
    "a missing include": ({CONFIG: 'include = ["gone.toml"]'}, [], "cannot include"),
    "a missing file": ({}, ["--config", "gone.toml"], "neither an existing file"),
    "an inline table": ({}, ["--config", "build = { jobs = 1 }"], "nor one setting"),
    "a bare string": ({}, ["--config", "build.target=wasm32"], "put it in quotes"),
    "a flag that rustc refuses": (
        {CONFIG: 'build.rustflags = "--nope"'},
        [],
        "Unrecognized option",
    ),
    "an unknown target": ({}, ["--target", "nowhere"], "nowhere"),
}


@pytest.mark.parametrize(("files", "args", "message"), REFUSED.values(), ids=REFUSED)
def test_what_cargo_refuses_is_refused(project, files, args, message):
    p = project(package("app", at="."), files, at="outer/ws")
    p.cargo("tree", "--quiet", *args, status=101)
    assert message in p.ensign("plan", "build", *args, status=101).stderr
