"""`package` mode and `--split`: members that are built apart, in as few runs of Cargo as can be."""

import pytest

from support import package, workspace
from unify.speakers import on, output, said, speaker


def cargo_runs(result):
    return result.stderr.count("Finished")


@pytest.fixture
def members(project):
    return project(
        workspace("one", "twin", "two", exclude=["text", "middle", "common"]),
        speaker(
            "one", program=True, features=["x"], dependencies={"middle": on(), "text": on("a")}
        ),
        speaker("twin", program=True, dependencies={"text": on("a")}),
        speaker(
            "two", program=True, features=["y"], dependencies={"middle": on(), "text": on("b")}
        ),
        speaker("middle", dependencies={"text": on(), "common": on()}),
        speaker("text", features=["a", "b"]),
        speaker("common"),
    )


def test_each_member_is_built_as_if_alone_and_what_is_equal_is_shared(members):
    result = members.ensign("build --workspace --unify package")
    assert result.compiled == ["common", "middle", "middle", "one", "text", "text", "twin", "two"]
    assert cargo_runs(result) <= 2
    assert output(members, "one") == "one[] middle[] text[a] common[] text[a]"
    assert output(members, "two") == "two[] middle[] text[b] common[] text[b]"
    assert members.ensign("build --workspace --unify package").compiled == []
    assert members.ensign("build -p two --unify package").compiled == []


def test_feature_flags_go_to_the_members_that_have_them(members):
    result = members.ensign("test -p one -p two --features x,y --unify package -- --nocapture")
    assert [line.split()[:3] for line in said(result)] == [
        ["one[x]", "middle[]", "text[a]"],
        ["two[y]", "middle[]", "text[b]"],
    ]
    assert "`z`" in members.ensign("check --workspace -F z --unify package", status=101).stderr


def test_naming_a_binary_selects_its_members_features(members):
    assert members.ensign("run --bin twin --unify package").stdout == "twin[] text[a]\n"


def test_a_member_that_builds_only_through_anothers_features_is_found(project):
    p = project(
        workspace("careful", "lucky", "third", exclude=["text"]),
        speaker("careful", dependencies={"text": on("parse")}),
        speaker("lucky", dependencies={"text": on()}, extra="pub use text::parse;"),
        speaker("third", dependencies={"text": on("other")}),
        speaker(
            "text", features=["parse", "other"], extra='#[cfg(feature = "parse")] pub fn parse() {}'
        ),
    )
    p.ensign("check --workspace")
    result = p.ensign("check --workspace --unify package --keep-going", status=101)
    assert "could not compile `lucky`" in result.stderr and "lucky/src/lib.rs" in result.stderr
    assert "third" in result.compiled

    result = p.ensign(
        "check --workspace --unify package --keep-going --message-format json", status=101
    )
    assert [m["success"] for m in result.messages if m["reason"] == "build-finished"] == [False]


def test_a_member_that_another_uses_keeps_one_copy_of_their_shared_types(project):
    """Nightly Cargo's `package` mode fails here with two versions of `Value`."""
    p = project(
        workspace("app", "model", exclude=["core-types"]),
        speaker(
            "app",
            program=True,
            dependencies={"model": on(), "core-types": on("extra")},
            extra="fn check() -> core_types::Value { model::value() }",
        ),
        speaker(
            "model",
            dependencies={"core-types": on()},
            extra="pub fn value() -> core_types::Value { core_types::Value }",
        ),
        speaker("core-types", features=["extra"], extra="pub struct Value;"),
    )
    result = p.ensign("test --workspace --unify package -- --nocapture")
    assert said(result) == [
        "app[] model[] core-types[extra] core-types[extra]",
        "model[] core-types[]",
    ]


def test_split_builds_roots_with_rival_features_in_the_fewest_groups(project):
    engines = {"v1": {"provides": ["engine"]}, "v2": {"provides": ["engine"]}, "log": []}
    p = project(
        workspace("old", "older", "new", exclude=["vm"]),
        speaker("old", program=True, dependencies={"vm": on("v1")}),
        speaker("older", program=True, dependencies={"vm": on("v1", "log")}),
        speaker("new", program=True, dependencies={"vm": on("v2")}),
        speaker("vm", features=engines),
    )
    assert "--split" in p.ensign("build --workspace", status=101).stderr
    result = p.ensign("build --workspace --split")
    assert result.compiled == ["new", "old", "older", "vm", "vm"]
    assert (output(p, "old"), output(p, "new")) == ("old[] vm[log,v1]", "new[] vm[v2]")

    # In `workspace` mode, a group is still unified with the other members that fit it.
    for selection in ("-p old", "-p old -p new"):
        plan = p.plan(f"{selection} --unify workspace --split")
        assert plan.unit("old").deps[0].features == ["log", "v1"]


def test_isolated_members_each_lock_their_own_versions(project, registry):
    for version in ("1.0.0", "1.1.0"):
        registry.publish(package("dep", version=version, lib=f'pub const V: &str = "{version}";'))
    main = 'fn main() { println!("{}", dep::V); }'
    p = project(
        workspace("pinned", "free"),
        package("pinned", main=main, dependencies={"dep": "=1.0.0"}),
        package("free", main=main, dependencies={"dep": "1"}),
    )
    isolated = "--unify package --isolate-versions"
    assert "package" in p.ensign("build --isolate-versions", status=101).stderr
    assert "--locked" in p.ensign(f"build {isolated} --locked", status=101).stderr

    p.ensign(f"build {isolated}")
    assert (output(p, "pinned"), output(p, "free")) == ("1.0.0", "1.1.0")
    assert sorted(path.name for path in (p.root / "ensign-locks").iterdir()) == [
        "free.lock",
        "pinned.lock",
    ]
    assert "pinned" not in p.read("ensign-locks/free.lock")
    assert p.ensign(f"build {isolated} --locked").compiled == []
    assert sorted(unit.version for unit in p.plan(isolated).find("dep")) == ["1.0.0", "1.1.0"]
    assert "`dep` is built twice" in p.ensign(f"tree -d {isolated}").stdout

    p.ensign(f"update -p dep --precise 1.0.0 {isolated}", cwd="free")
    assert p.ensign(f"run -p free {isolated}").stdout == "1.0.0\n"


def test_isolated_members_may_need_versions_that_no_one_lockfile_could_hold(project, registry):
    registry.publish(*(package("dep", version=version) for version in ("1.0.0", "1.1.0")))
    settings = (
        '[workspace.metadata.ensign]\nfeature-unification = "package"\nisolate-versions = true\n'
    )
    p = project(
        workspace("low", "high", toml=settings),
        package("low", dependencies={"dep": "=1.0.0"}),
        package("high", dependencies={"dep": "1.1"}),
    )
    assert "failed to select a version" in p.cargo("check", status=101).stderr
    assert p.ensign("check").compiled == ["dep", "dep", "high", "low"]
    assert "1.1.0 is not built for the host" in p.ensign("why host:dep@1.1").stdout
    assert "1.0.0 is not built for the host" in p.ensign("why host:dep@1.0").stdout
    assert not (p.root / "Cargo.lock").exists()
