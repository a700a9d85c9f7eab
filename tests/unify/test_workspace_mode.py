"""`workspace` mode: each dependency has one set of features, whatever is selected."""

import pytest

from support import package, workspace
from unify.speakers import fresh_compilations, on, output, said, speaker

MODE = '[workspace.metadata.ensign]\nfeature-unification = "workspace"\n'


@pytest.fixture
def members(project):
    return project(
        workspace("small", "big", "firmware", toml=MODE, exclude=["text", "heavy"]),
        speaker("small", program=True, dependencies={"text": on("a")}),
        speaker("big", program=True, dependencies={"text": on("b"), "heavy": on()}),
        speaker("firmware", program=True, dependencies={"text": on("bare")}),
        speaker("text", features=["a", "b", "bare"]),
        speaker("heavy"),
    )


def test_a_member_gets_everyones_features_but_only_its_own_dependencies(members):
    result = members.ensign("run -p small")
    assert (result.stdout, result.compiled) == ("small[] text[a,b,bare]\n", ["small", "text"])
    assert members.ensign("build --workspace").compiled == ["big", "firmware", "heavy"]
    assert members.ensign("build", cwd="big").compiled == []

    result = members.ensign("test -p small -- --nocapture")
    assert (said(result), result.compiled) == (["small[] text[a,b,bare]"], ["small"])
    assert "pin" not in result.stderr and "warning" not in result.stderr


def test_the_flag_beats_the_configuration_which_beats_the_manifest(members):
    def features(args="", **env):
        return members.plan(f"-p small {args}", env=env).unit("text").features

    assert features() == ["a", "b", "bare"]
    assert features(CARGO_RESOLVER_FEATURE_UNIFICATION="selected") == ["a"]
    members.write({".cargo/config.toml": {"resolver": {"feature-unification": "package"}}})
    assert features() == ["a"]
    assert features("--unify workspace") == ["a", "b", "bare"]
    assert features("--config resolver.feature-unification='\"workspace\"'") == ["a", "b", "bare"]
    assert "workspace" in members.ensign("plan --unify worksapce", status=101).stderr


def test_cargo_does_not_claim_to_ignore_the_setting(members):
    members.write({".cargo/config.toml": {"resolver": {"feature-unification": "workspace"}}})
    assert "ignoring" in members.cargo("check -p small").stderr
    for args in ("check -p small", "check --workspace", "check -p small --unify selected"):
        assert "warning" not in members.ensign(args).stderr


def test_an_excluded_member_neither_gives_nor_takes(members):
    members.write(
        workspace(
            "small",
            "big",
            "firmware",
            toml=MODE + 'unify-exclude = ["firmware"]\n',
            exclude=["text", "heavy"],
        )
    )
    members.ensign("build --workspace")
    assert output(members, "small") == "small[] text[a,b]"
    assert output(members, "firmware") == "firmware[] text[bare]"
    assert members.ensign("build -p firmware").compiled == []
    assert members.ensign("build -p big").compiled == []

    members.edit("Cargo.toml", 'unify-exclude = ["firmware"]', 'unify-exclude = ["firmwar"]')
    assert "firmware" in members.ensign("plan -p small", status=None).stderr


def test_install_ignores_the_mode(members, tmp_path):
    members.ensign("install", "--debug", "--path", "small", "--root", tmp_path / "installed")
    assert members.run([tmp_path / "installed/bin/small"]).stdout == "small[] text[a]\n"


@pytest.mark.parametrize("command", ["check", "build"])
def test_a_tour_compiles_no_more_than_the_whole_workspace_once(project, command):
    """`shared` is a host unit to one member and a target unit to another: Cargo then changes its debug info."""
    names = ["scripted", "plain", "macros", "user"]
    p = project(
        workspace(*names, exclude=["shared", "text"]),
        speaker("scripted", build_dependencies={"shared": on()}, dependencies={"text": on("a")}),
        speaker("plain", dependencies={"shared": on(), "text": on("b")}),
        package(
            "macros", proc_macro=True, dependencies={"text": {"path": "../text", "features": ["c"]}}
        ),
        package("user", dependencies={"macros": {"path": "../macros"}}),
        speaker("shared"),
        speaker("text", features=["a", "b", "c"]),
    )
    json = "--message-format json"
    least = fresh_compilations(p.cargo(f"{command} --workspace {json} --target-dir once"))
    stops = [f"-p {name}" for name in names] + ["--workspace"]
    tour = [
        fresh_compilations(p.ensign(f"{command} {stop} --unify workspace {json}")) for stop in stops
    ]
    assert tour[0] == ["build-script-build", "scripted", "shared", "text"]
    assert tour[-1] == []
    assert sum(map(len, tour)) <= len(least), tour


def test_a_conflict_that_only_unification_causes_names_the_member_to_exclude(project):
    engines = {name: {"provides": ["engine"]} for name in ("v1", "v2")}
    p = project(
        workspace("old", "new", toml=MODE, exclude=["vm"]),
        speaker("old", program=True, dependencies={"vm": on("v1")}),
        speaker("new", program=True, dependencies={"vm": on("v2")}),
        speaker("vm", features=engines),
    )
    result = p.ensign("build -p new", status=101)
    assert '"old" to `unify-exclude`' in result.stderr and result.compiled == []
    p.edit("Cargo.toml", MODE, MODE + 'unify-exclude = ["old"]\n')
    p.ensign("build --workspace")
    assert (output(p, "old"), output(p, "new")) == ("old[] vm[v1]", "new[] vm[v2]")
