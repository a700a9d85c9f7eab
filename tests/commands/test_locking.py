"""Lockfiles of workspaces that plain Cargo cannot read, or cannot lock."""

import shutil

import pytest

from commands.subscribers import (
    SYS,
    VALUE,
    WHEN_DYNAMIC,
    WHEN_STATIC,
    locked,
    publish_both,
    switching,
    versions,
)
from support import package, workspace


def test_the_lockfile_is_cargos_own_and_covers_all_values(project, registry):
    publish_both(registry)
    p = project(switching(), at="a b%")
    first = p.ensign("plan")
    assert "replica" not in first.stderr
    assert "warning" not in first.stderr
    assert sorted(path.name for path in p.root.iterdir()) == [
        "Cargo.lock",
        "Cargo.toml",
        "src",
        "target",
    ]
    p.ensign("fetch --locked")
    assert "vendored" in p.plan("--frozen --globals sys=static").names

    twin = project(switching(), at="twin")
    twin.edit("Cargo.toml", "global::", "global__")
    twin.cargo("generate-lockfile")
    assert p.read("Cargo.lock") == twin.read("Cargo.lock")


def test_locked_and_offline_are_obeyed(project, registry):
    publish_both(registry)
    p = project(switching())
    offline = p.ensign("plan --offline", status=101).stderr
    assert "offline" in offline
    assert "replica" not in offline
    assert str(p.root / "Cargo.lock") in p.ensign("plan --locked", status=101).stderr
    assert not (p.root / "Cargo.lock").exists()

    p.ensign("plan")
    before = p.read("Cargo.lock")
    publish_both(registry, "1.1.0")
    p.edit("Cargo.toml", 'version = "0.1.0"', 'version = "0.2.0"')
    p.ensign("plan --frozen", status=101)
    assert p.read("Cargo.lock") == before
    p.ensign("plan")
    assert versions(p) == {"app": "0.2.0", "probe": "1.0.0", "vendored": "1.0.0"}


def test_update_and_generate_lockfile(project, registry):
    publish_both(registry)
    p = project(switching())
    p.ensign("generate-lockfile")
    publish_both(registry, "1.1.0")
    assert "probe v1.0.0 -> v1.1.0" in p.ensign("update --dry-run").stderr
    p.ensign("update probe")
    assert versions(p) == {"app": "0.1.0", "probe": "1.1.0", "vendored": "1.0.0"}
    p.ensign("update")
    p.ensign("update -p probe --precise 1.0.0")
    assert versions(p) == {"app": "0.1.0", "probe": "1.0.0", "vendored": "1.1.0"}
    assert "nothing" in p.ensign("update nothing", status=101).stderr


def test_paths_and_patches_outside_the_workspace(project, registry, tmp_path):
    publish_both(registry)
    project(
        workspace("lib", package={"version": "3.0.0"}),
        switching("lib", at="lib", main=None, version={"workspace": True}),
        at="elsewhere",
    )
    project(package("vendored", SYS + f"[{WHEN_STATIC}]", at=".", version="1.5.0"), at="fork")
    p = project(
        package("app", at=".", dependencies={"lib": {"path": tmp_path / "elsewhere/lib"}}),
        {".cargo/config.toml": {"patch": {"crates-io": {"vendored": {"path": "../fork"}}}}},
    )
    p.ensign("generate-lockfile")
    assert versions(p) == {"app": "0.1.0", "lib": "3.0.0", "probe": "1.0.0", "vendored": "1.5.0"}


def test_a_git_dependency_in_the_native_spelling(project, registry, git_repository):
    publish_both(registry)
    inner = git_repository(switching("inner", main=None, lib=VALUE), at="inner")
    outer = git_repository(
        package("outer", lib="pub use inner::*;", dependencies={"inner": {"git": inner.url}})
    )
    main = 'fn main() { println!("{}", outer::SYS); }'
    outer.git("branch", "work/next")
    line = {"git": outer.url, "branch": "work/next"}
    p = project(package("app", at=".", main=main, dependencies={"outer": line}))
    first = inner.git("rev-parse", "HEAD")
    assert p.ensign("run --globals sys=static").stdout == "static\n"
    assert locked(p)["inner"]["source"] == f"git+{inner.url}#{first}"
    assert locked(p)["outer"]["source"].startswith(f"git+{outer.url}?branch=work%2Fnext#")

    second = inner.commit({"README": "news"})
    before = p.read("Cargo.lock")
    shutil.rmtree(p.env["CARGO_HOME"] + "/git")
    assert p.plan("--locked").unit("inner").globals == {"sys": ["dynamic"]}
    assert p.read("Cargo.lock") == before
    described = p.ensign("metadata --format-version 1").json
    assert f"git+{inner.url}#0.1.0" in [
        n["id"].replace("inner@", "") for n in described["packages"]
    ]

    p.ensign("update inner")
    assert p.read("Cargo.lock") == before.replace(first, second)


@pytest.mark.parametrize("source", ["path", "registry"])
def test_two_packages_with_one_links(project, registry, source):
    rivals = [
        package(name, version="1.0.0", keys={"links": "z"}, build="fn main() {}")
        for name in ("old-sys", "new-sys")
    ]
    lines = {name: f'{{ path = "../{name}" }}' for name in ("old-sys", "new-sys")}
    if source == "registry":
        registry.publish(*rivals)
        lines = dict.fromkeys(lines, '"1"')
    toml = f"""{SYS}
    [{WHEN_STATIC}.dependencies]
    old-sys = {lines["old-sys"]}
    [{WHEN_DYNAMIC}.dependencies]
    new-sys = {lines["new-sys"]}
    """
    p = project(workspace("app"), package("app", toml), *(rivals if source == "path" else []))
    first = p.ensign("check --globals sys=static -p app")
    assert first.compiled == ["app", "old-sys"]
    assert "links" not in first.stderr
    assert p.ensign("check --locked -p app").compiled == ["app", "new-sys"]
    for name in lines:
        assert ("checksum" in locked(p)[name]) == (source == "registry")

    theirs = '\n[metadata]\nanother-tool = "its note"\n'
    p.write({"Cargo.lock": (p.root / "Cargo.lock").read_text() + theirs})
    p.write(package("app", toml, version="0.2.0"))
    p.plan("-p app")
    assert locked(p)["app"]["version"] == "0.2.0"
    assert (p.root / "Cargo.lock").read_text().endswith(theirs)

    before = p.read("Cargo.lock")
    p.ensign("update")
    p.ensign("fetch --locked")
    assert p.read("Cargo.lock") == before


def test_each_member_locks_alone_under_isolation(project, registry):
    publish_both(registry)
    publish_both(registry, "1.1.0")
    p = project(
        workspace("*/", dependencies={"probe": "1"}, exclude=["ensign-locks", "target"]),
        package("old", dependencies={"probe": "=1.0.0"}),
        package("new", dependencies={"probe": {"workspace": True}, "base": {"path": "../base"}}),
        package("base", dev_dependencies={"vendored": "1"}),
    )
    flags = "--unify package --isolate-versions"
    p.ensign(f"generate-lockfile {flags}")
    assert versions(p, "ensign-locks/old.lock") == {"old": "0.1.0", "probe": "1.0.0"}
    assert versions(p, "ensign-locks/new.lock") == {
        "new": "0.1.0",
        "base": "0.1.0",
        "probe": "1.1.0",
    }
    publish_both(registry, "1.2.0")
    p.ensign(f"update vendored {flags}")
    assert versions(p, "ensign-locks/base.lock")["vendored"] == "1.2.0"
    assert p.plan(f"-p new --locked {flags}").unit("probe").version == "1.1.0"
    assert not (p.root / "Cargo.lock").exists()
