"""`plan` takes the command lines that Cargo takes, and refuses those that Cargo refuses."""

import pytest

from support import package, sibling, workspace
from support.questions import WASM, WINDOWS

PROFILES = """
[profile.quick]
inherits = "release"
"""


@pytest.fixture
def tools(oracle):
    """Two programs, a library with each kind of target, and a package that is no member."""
    targets = dict.fromkeys(["examples/show.rs", "tests/whole.rs", "benches/speed.rs"], "")
    return oracle(
        workspace("one", "two", "core", exclude=["outer"], toml=PROFILES),
        package("one", main="", dependencies={"core": sibling("core")}),
        package("two", main="", files={"src/bin/helper.rs": ""}),
        package(
            "core",
            files=targets | {"examples/plugin.rs": "", "examples/gated.rs": ""},
            features={"fast": []},
            example=[
                {"name": "plugin", "crate-type": ["cdylib"]},
                {"name": "gated", "required-features": ["fast"]},
            ],
            dependencies={"outer": sibling("outer")},
            dev_dependencies={"two": sibling("two")},
        ),
        package("outer", dev_dependencies={"one": sibling("one")}),
    )


# A command line, and a word that the message must hold.
REFUSED = {
    "features": [
        ("build --features fats", "fast"),
        ("build -p one --features fast", "fast"),
        ("build -p core --features one/fast", "one/fast"),
        ("build -p one --features fast --unify workspace", "fast"),
        ("build --features core/a/b", "core/a/b"),
        ("build --features", "--features"),
        ("build -p outer --all-features", "outside"),
        ("build -p outer --no-default-features", "outside"),
    ],
    "packages": [
        ("build -p cor", "core"),
        ("build -p core@2", "core@2"),
        ("build -p core@x", "x"),
        ("build -p 'a b'", "a b"),
        ("build -p '[x'", "[x"),
        ("build --workspace --exclude '[x'", "[x"),
        ("build --package", "--package"),
        ("build --workspace -p nothing", "nothing"),
        ("test -p outer", "outer"),
        ("bench -p outer", "outer"),
        ("build --manifest-path nowhere/Cargo.toml", "nowhere"),
        ("build --manifest-path core", "Cargo.toml"),
    ],
    "targets": [
        ("build --bin onne", "one"),
        ("build --bin 'z*'", "z*"),
        ("build --bin", "--bin"),
        ("build -p one --bin two", "two"),
        ("build --example whole", "whole"),
        ("build --example gated", "fast"),
        ("build --test show", "show"),
        ("build --bench whole", "whole"),
        ("build -p one --lib", "one"),
        ("test -p one --doc", "one"),
        ("test --doc --lib", "--doc"),
        ("test --doc --no-run", "--no-run"),
    ],
    "run": [
        ("run", "helper"),
        ("run -p core", "bin"),
        ("run -p two", "helper"),
        ("run -p one -p two", "package"),
        ("run -p 'o*'", "pattern"),
        ("run --bin 'o*'", "pattern"),
        ("run --bin one --bin two", "one"),
        ("run --example plugin", "plugin"),
        (f"run -p one --target {WASM} --target {WINDOWS}", "--target"),
    ],
    "flags of other commands": [
        ("build --doc", "--doc"),
        ("build --no-run", "--no-run"),
        ("check --no-deps", "--no-deps"),
        ("bench --release", "--release"),
        ("doc --tests", "--tests"),
        ("doc --all-targets", "--all-targets"),
        ("run -p one --lib", "--lib"),
        ("run --workspace", "--workspace"),
    ],
    "flags": [
        ("build --feature fast", "--features"),
        ("build -x", "-x"),
        ("build core", "core"),
        ("build --release --release", "--release"),
        ("build --release=yes", "--release"),
        ("build --quiet --verbose", "--quiet"),
        ("build --color pink", "pink"),
        ("build --jobs 0", "jobs"),
        ("build --message-format xml", "xml"),
        ("build --config nonsense", "nonsense"),
        ("build --target no-such-triple", "no-such-triple"),
        ("build --target ''", "target"),
    ],
    "profiles": [
        ("build --profile quik", "quik"),
        ("build --profile doc", "doc"),
        ("build --profile debug", "debug"),
        ("build --profile quick --release", "--release"),
        ("build --profile dev --profile quick", "--profile"),
    ],
}


@pytest.mark.parametrize("topic", REFUSED)
def test_what_cargo_refuses_is_refused_by_name(tools, topic):
    messages = {line: tools.both_refuse(line) for line, _ in REFUSED[topic]}
    assert [messages[line] for line, word in REFUSED[topic] if word not in messages[line]] == []


def test_what_cargo_accepts_is_accepted(tools):
    core = (tools.project.root / "core").as_uri()
    roots = {
        "build -pone --package=two": {"one", "two"},
        "build -p one -p one": {"one"},
        "build --workspace -p one": {"one", "two", "core"},
        f"build -p {core}": {"core"},
        f"build -p path+{core}#0.1.0": {"core"},
        f"build -p {core}#core@0.1": {"core"},
        "build -p outer": {"outer"},
        "build --bin 'h*'": {"two"},
        "build --bin one --bins": {"one", "two"},
        "build --example 'g*' -F fast": {"core"},
        "build -p one --examples": set(),
        "build -rq -j2 --keep-going -p one": {"one"},
        "build --profile quick --jobs -1 --color=never -p one": {"one"},
        f"build -p one --target {WASM} --target={WASM}": {"one"},
        "build -p one --offline --target-dir elsewhere --message-format short": {"one"},
        "test -p core --no-run --no-fail-fast a_name": {"core"},
        "bench -p core a_name": {"core"},
        "doc -p core --no-deps --document-private-items": {"core"},
        "run --bin helper an-argument": {"two"},
        "run --example show": {"core"},
    }
    assert {line: {unit.name for unit in tools.agree(line).roots} for line in roots} == roots
