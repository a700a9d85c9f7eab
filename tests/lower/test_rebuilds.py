"""A change rebuilds only what it reaches, and nothing is missed."""

import shutil

from support import Project, package, workspace
from support.programs import application, subscriber


def test_a_value_rebuilds_its_subscribers_and_going_back_is_free(project, registry):
    registry.publish(package("far", version="1.0.0"))
    p = project(
        application(toml="[workspace]", dependencies={"near": {"path": "near"}, "far": "1"}),
        subscriber(native=True, build="fn main() {}"),
        package("near", build="fn main() {}"),
    )
    first = p.ensign("run --globals sys=static")
    assert (first.stdout, first.compiled) == ("static\n", ["app", "dep", "far", "near"])
    assert "warning" not in first.stderr
    second = p.ensign("run --globals sys=dynamic")
    assert (second.stdout, second.compiled) == ("dynamic\n", ["app", "dep"])
    for value in ("static", "dynamic", "dynamic"):
        again = p.ensign(f"run --globals sys={value}")
        assert (again.stdout, again.compiled) == (f"{value}\n", [])

    shutil.rmtree(p.target / "ensign")
    assert p.ensign("build --globals sys=static").compiled == []


def test_what_has_no_value_shares_artifacts_with_plain_cargo(project, registry):
    registry.publish(package("rt", version="1.0.0", lib="pub const ON: bool = cfg!(fast);"))
    overlay = """
        [workspace.metadata.ensign.overlay.rt.globals.fast]
        values.bool = true
        when.true.cfg = ["fast"]
    """
    p = project(
        workspace("app", "other", toml=overlay),
        package(
            "app",
            main='fn main() { println!("{}", rt::ON); }',
            dependencies={"rt": "1", "other": {"path": "../other"}},
        ),
        package("other", features={"default": ["a"], "a": []}),
    )
    p.cargo("build")
    assert p.ensign("build").compiled == []
    lowered = p.ensign("run --globals fast=true")
    assert (lowered.stdout, lowered.compiled) == ("true\n", ["app", "rt"])
    assert p.cargo("build").compiled == []

    p.write({"other/src/lib.rs": "pub fn edited() {}"})
    assert p.ensign("build --globals fast=true").compiled == ["app", "other"]
    assert p.ensign("build").compiled == ["app"]


def test_files_that_are_edited_added_renamed_or_deleted_are_noticed(project):
    main = 'mod a; fn main() { println!("{} {}", dep::SYS, a::N); }'
    p = project(
        application(main=main, files={"src/a.rs": "pub const N: u8 = 1;"}), subscriber(native=True)
    )
    assert p.ensign("run").stdout == "auto 1\n"
    p.edit("src/a.rs", "1", "2")
    p.edit("dep/src/lib.rs", '{ "auto" }', '{ "edited" }')
    assert p.ensign("run").stdout == "edited 2\n"

    p.write({"examples/new.rs": "fn main() { undefined() }"})
    assert "examples/new.rs:1" in p.ensign("check --examples", status=101).stderr
    (p.root / "examples/new.rs").rename(p.root / "examples/newer.rs")
    assert "examples/newer.rs:1" in p.ensign("check --examples", status=101).stderr
    (p.root / "src/a.rs").unlink()
    assert "file not found for module `a`" in p.ensign("build", status=101).stderr


def test_a_build_script_runs_again_for_its_inputs_only(project):
    reads = 'fn main() { println!("cargo::rerun-if-changed=../data.txt"); }'
    p = project(
        application(build="fn main() {}"),
        subscriber(build=reads),
        {"data.txt": "1", ".gitignore": "/target\n*.log\n"},
    )
    p.run(["git", "init", "--quiet", "--template="])
    p.ensign("check")
    p.write({"dep/unrelated.txt": "", "ignored.log": ""})
    assert p.ensign("check").compiled == []
    p.write({"added.txt": ""})
    assert p.ensign("check").compiled == ["app"]
    p.write({"data.txt": "2"})
    assert p.ensign("check").compiled == ["app", "dep"]


def test_a_copy_of_the_workspace_watches_its_own_files(project, tmp_path):
    p = project(application(), subscriber())
    p.ensign("check")
    shutil.copytree(p.root, tmp_path / "copy", symlinks=True)
    copy = Project(tmp_path / "copy", p.env).write({"dep/src/lib.rs": "broken"})
    assert "could not compile `dep`" in copy.ensign("check", status=101).stderr


def test_a_host_copy_is_not_rebuilt_for_its_debug_info(project):
    files = [
        workspace("a", "b"),
        package("a", build="fn main() {}", build_dependencies={"both": {"path": "../both"}}),
        package("b", dependencies={"both": {"path": "../both"}}),
        package("both"),
    ]
    p = project(*files)
    assert p.ensign("build --unify workspace -p a").compiled == ["a", "both"]
    assert p.ensign("build --unify workspace --workspace").compiled == ["b"]

    own = "--config profile.dev.build-override.debug=1"
    result = p.ensign(f"check --unify workspace -p a --message-format json {own}")
    both = next(m for m in result.messages if m.get("target", {}).get("name") == "both")
    assert both["profile"]["debuginfo"] == 1
