"""`unify-target-host`, `unify-dev` and `--as-dependency-of`."""

import pytest

from support import host, package, workspace
from support.questions import WASM
from unify.speakers import fresh_compilations, on, said, speaker


@pytest.fixture
def two_sides(project):
    return project(
        workspace("app", exclude=["text", "only-target"]),
        speaker(
            "app",
            program=True,
            dependencies={"text": on("t"), "only-target": on()},
            build_dependencies={"text": on("h")},
        ),
        speaker("only-target"),
        speaker("text", features=["h", "t"]),
    )


@pytest.mark.parametrize(
    ("value", "target", "on_host", "copies"),
    [
        ("none", "t", "h", 2),
        ("unify-if-both", "h,t", "h,t", 1),
        ("replicate-target-on-host", "h,t", "h,t", 1),
        ("auto", "h,t", "h,t", 1),
    ],
)
def test_what_is_built_for_both_sides_is_built_once(two_sides, value, target, on_host, copies):
    result = two_sides.ensign(f"run --unify-target-host {value} --message-format json")
    assert result.stdout.endswith(f"app[] text[{target}] only-target[] host: text[{on_host}]\n")
    compiled = fresh_compilations(result)
    assert (compiled.count("text"), compiled.count("only_target")) == (copies, 1)


def test_the_sides_share_features_when_cross_compiling_too(two_sides):
    two_sides.write({".cargo/config.toml": {"resolver": {"unify-target-host": "unify-if-both"}}})
    result = two_sides.ensign(f"run --target {host()}")
    assert result.stdout == "app[] text[h,t] only-target[] host: text[h,t]\n"


def test_auto_replicates_only_if_a_member_is_built_for_the_host(project):
    """`wide` is built only for the target, but would ask for `unix` if it were on the host."""
    on_unix = {"cfg(unix)": {"dependencies": {"text": on("unix", path="../text")}}}
    p = project(
        workspace("app", exclude=["text", "wide", "helper"]),
        speaker("app", dependencies={"wide": on()}, build_dependencies={"helper": on()}),
        speaker("wide", dependencies={"text": on("t")}, target=on_unix),
        speaker("helper", dependencies={"text": on("h")}),
        speaker("text", features=["h", "t", "unix"]),
    )

    def on_host(value):
        plan = p.plan(f"-p app --target {WASM} --unify-target-host {value}")
        assert not plan.find("wide", "host")
        return plan.unit("text", "host").features

    assert on_host("auto") == on_host("unify-if-both") == ["h", "t"]
    p.write(workspace("app", "helper", exclude=["text", "wide"]))
    assert on_host("auto") == on_host("replicate-target-on-host") == ["h", "t", "unix"]


def test_with_unify_dev_a_test_reuses_the_builds_dependencies(project):
    p = project(
        workspace("app", exclude=["text", "fake"]),
        speaker(
            "app",
            program=True,
            dependencies={"text": on()},
            dev_dependencies={"text": on("debug"), "fake": on()},
        ),
        speaker("text", features=["debug"]),
        speaker("fake"),
    )
    assert p.plan().unit("text").features == []
    result = p.ensign("run --unify-dev")
    assert (result.stdout, result.compiled) == ("app[] text[debug]\n", ["app", "text"])
    p.write(
        workspace(
            "app", exclude=["text", "fake"], toml="[workspace.metadata.ensign]\nunify-dev = true\n"
        )
    )
    assert p.ensign("test").compiled == ["app", "fake"]
    assert p.ensign("build").compiled == []


def test_a_library_is_built_as_it_is_inside_its_application(project):
    mode = '[globals.mode]\nvalues = ["fast", "small"]\ndefault = "fast"\n'
    check = '#[cfg(not(global::mode = "small"))] compile_error!("not the mode of app");'
    p = project(
        workspace("app", "engine", "stranger", exclude=["text", "heavy"]),
        speaker(
            "app",
            'set-globals = { mode = "small" }\n',
            program=True,
            dependencies={
                "engine": on("turbo", **{"default-features": False}),
                "text": on("b"),
                "heavy": on(),
            },
        ),
        speaker(
            "engine",
            mode,
            features={"default": [], "turbo": []},
            dependencies={"text": on("a")},
            extra=check,
        ),
        package("stranger"),
        speaker("text", features=["a", "b"]),
        speaker("heavy"),
    )
    assert p.ensign("build -p engine --as-dependency-of app").compiled == ["engine", "text"]
    assert p.ensign("build -p app").compiled == ["app", "heavy"]
    result = p.ensign("test -p engine --as-dependency-of app -- --nocapture")
    assert (said(result), result.compiled) == (["engine[turbo] text[a,b]"], ["engine"])

    message = p.ensign("build -p stranger --as-dependency-of app", status=101).stderr
    assert "`stranger`" in message and "`app`" in message
    assert "app" in p.ensign("build -p engine --as-dependency-of ap", status=101).stderr
