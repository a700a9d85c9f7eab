"""Capabilities and overlays: what is refused, and what the error says."""

import pytest

from support import package, sibling, workspace
from support.subscribers import library, program, refusal, uses

BUFFERS = """
requires = ["buffer-size"]

[package]
name = "app"
version = "0.1.0"
edition = "2021"

[features]
default = ["1k"]
1k = []
2k = []

[features.1k]
provides = ["buffer-size"]

[features.2k]
provides = ["buffer-size"]
"""

JSON = """
[{0}features.json]
requires = ["backend"]
[{0}features.foo]
provides = ["backend"]
[{0}features.bar]
provides = ["backend"]
"""
HANDLER = 'provides = ["global:panic"]\n'
NEEDS_HANDLER = 'requires = ["global:panic"]\n'


def last_line(message):
    return message.rstrip().splitlines()[-1].strip()


def test_a_feature_given_twice_and_keys_before_the_package(project):
    p = project({"Cargo.toml": BUFFERS, "src/lib.rs": ""})
    assert "enables" in p.ensign("plan").stderr
    assert last_line(refusal(p, "-F 2k")) == "= help: pass `--no-default-features`"
    assert p.plan("-F 2k --no-default-features").unit("app").features == ["2k"]
    assert "`1k`, `2k`" in refusal(p, "--no-default-features")
    assert "ensign matrix" in refusal(p, "--all-features")


@pytest.mark.parametrize("prefix", ["", "package.metadata.ensign."])
def test_at_most_one_provider_and_one_if_required(project, prefix):
    features = {"features": {"json": [], "foo": [], "bar": []}} if prefix else {}
    p = project(package("app", JSON.format(prefix), at=".", **features))
    for fine in ("", "-F foo", "-F json,bar"):
        p.plan(fine)
    missing = refusal(p, "-F json")
    assert "`foo`, `bar`" in missing
    assert last_line(missing) == "= help: pass `--features foo`"
    assert "drop `" in last_line(refusal(p, "-F foo,bar"))


@pytest.fixture
def rivals(project):
    """Two libraries ask for rival features of `core`."""

    def create(core="", root=""):
        return project(
            workspace("app", toml=root),
            program("app", "", "left", "right"),
            package("left", dependencies={"core": sibling("core", features=["foo"])}),
            package("right", dependencies={"core": sibling("core", features=["bar"])}),
            package("core", core, **({} if core else {"features": {"foo": [], "bar": []}})),
        )

    return create


def test_each_rival_comes_with_its_lines_and_nothing_compiles(rivals):
    result = rivals(JSON.format("")).ensign("build -p app --message-format json", status=101)
    for line in ("left/Cargo.toml:7", "right/Cargo.toml:7", "app/Cargo.toml:8"):
        assert line in result.stderr
    message, finished = result.messages
    assert (message["reason"], message["message"]["level"]) == ("compiler-message", "error")
    assert {span["line_start"] for span in message["message"]["spans"]} == {7}
    assert (finished["success"], result.compiled) == (False, [])


def test_each_side_is_checked_by_itself(project):
    app = program(
        "app",
        build="",
        dependencies={"core": sibling("core", features=["foo"])},
        build_dependencies={"core": sibling("core", features=["bar"])},
    )
    p = project(workspace("app"), app, package("core", JSON.format("")))
    assert p.plan("-p app").unit("core", "host").features == ["bar"]
    message = refusal(p, "-p app --unify-target-host unify-if-both")
    assert "--unify-target-host none" in last_line(message)


def test_wider_unification_is_blamed(rivals):
    p = rivals(JSON.format(""))
    assert '"right" to `unify-exclude`' in refusal(p, "-p left --unify workspace")
    assert "--split" in last_line(refusal(p, "-p left -p right"))
    assert len(p.plan("-p left -p right --split").find("core")) == 2


def test_a_global_capability_is_checked_for_each_artifact(project):
    p = project(
        workspace("one", "two", "both", "none"),
        program("one", "", "runtime", "halt", build="", build_dependencies=uses("abort")),
        program("two", "", "runtime", "abort", dev_dependencies=uses("halt")),
        program("both", "", "halt", "abort"),
        program("none", "", "runtime"),
        library("runtime", NEEDS_HANDLER),
        library("halt", HANDLER),
        library("abort", HANDLER),
    )
    p.plan("-p one -p two -p runtime")
    assert "the binary `both` has more than one" in refusal(p, "-p both")
    assert "the test of the binary `two`" in refusal(p, "test -p two")
    assert "the test of the library `runtime` requires" in refusal(p, "test -p runtime")
    advice = last_line(refusal(p, "-p none"))
    p.edit("none/Cargo.toml", "[dependencies]", f"[dependencies]\n{advice}")
    assert p.plan("-p none").unit("none").dep_names == ["abort", "runtime"]


def test_a_proc_macro_is_an_artifact_of_its_own(project):
    p = project(
        workspace("app"),
        program("app", "", "halt", "derive"),
        library("derive", "", "abort", proc_macro=True),
        library("halt", HANDLER),
        library("abort", HANDLER),
    )
    p.plan("-p app")
    p.write(library("derive", "", "abort", "halt", proc_macro=True))
    assert "the proc macro `derive`" in refusal(p)


def test_a_feature_that_brings_a_provider_is_suggested(project):
    app = program(
        "app",
        NEEDS_HANDLER,
        features={"by-halt": ["dep:halt"]},
        dependencies={"halt": sibling("halt", optional=True)},
    )
    p = project(workspace("app"), app, library("halt", HANDLER))
    assert last_line(refusal(p)) == "= help: pass `--features by-halt`"


OVERLAY = """
[workspace.metadata.ensign.overlay.core]
version = "{version}"
features."[fb]*".provides = ["backend"]
globals.backend = {{ values.features = ["foo", "bar"], exclusive = true }}
"""


def test_an_overlay_checks_and_settles(rivals):
    p = rivals(root=OVERLAY.format(version="0.1"))
    assert p.plan("-p left").unit("core").globals == {}
    advice = last_line(refusal(p))
    p.edit("app/Cargo.toml", "[package]", f"[package]\n{advice}")
    core = p.plan("-p app").unit("core")
    assert core.features == core.globals["backend"]
    assert "overrules" in p.ensign("plan -p app").stderr


def test_an_overlay_keeps_to_its_versions_and_says_when_it_misses(rivals):
    p = rivals(root=OVERLAY.format(version=">=2"))
    assert p.plan("-p app").unit("core").features == ["bar", "foo"]
    p.write(workspace("app", toml=OVERLAY.format(version="*").replace(".core]", ".cor]")))
    assert "did you mean `core`" in p.ensign("plan -p app").stderr
