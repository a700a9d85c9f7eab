"""`install` from a path, a registry and a repository."""

import pytest

from commands.subscribers import PRINT_VALUE, publish_both, switching
from support import package, workspace

SHOW = 'fn main() { println!("{}", dep::ON); }'
DEP = {"features": {"x": []}, "lib": 'pub const ON: bool = cfg!(feature = "x");'}


@pytest.fixture
def installed(cargo_home):
    return lambda p, name: p.run([cargo_home / "bin" / name]).stdout


def test_from_a_path(project, registry, installed):
    publish_both(registry)
    p = project(switching(dev_dependencies={"unpublished": "1"}, features={"x": ["unpublished/y"]}))
    result = p.ensign("install --path . --globals sys=static")
    assert installed(p, "app") == "static\n"
    assert result.compiled == ["app", "vendored"]
    assert "target/ensign" not in result.stderr
    assert not (p.root / "Cargo.lock").exists()

    p.ensign("install --path . --debug")
    assert installed(p, "app") == "dynamic\n"
    assert p.ensign("install --list").stdout == f"app v0.1.0 ({p.root}):\n    app\n"
    p.ensign("uninstall app")
    assert p.cargo("install --list").stdout == ""


def test_from_a_registry(project, registry, installed):
    publish_both(registry)
    toml = """
        [package.metadata.ensign]
        globals.sys = { values = ["static", "dynamic"], default = "dynamic" }
        set-globals = { sys = "static" }
    """
    registry.publish(
        package("tool", toml, version="1.0.0", main=PRINT_VALUE),
        package("tool", toml, version="1.1.0", main='compile_error!("too new");'),
        package("plain", version="1.0.0", main='fn main() { println!("plain"); }'),
    )
    p = project()
    p.ensign("install --debug tool@1.0.0 plain")
    assert (installed(p, "tool"), installed(p, "plain")) == ("static\n", "plain\n")
    assert p.cargo("install --list").stdout == "plain v1.0.0:\n    plain\ntool v1.0.0:\n    tool\n"
    assert "nowhere" in p.ensign("install nowhere", status=101).stderr
    assert list(p.root.iterdir()) == []


def test_from_a_repository(project, registry, git_repository):
    publish_both(registry)
    repository = git_repository(workspace("app", "lib"), switching(at="app"), package("lib"))
    p = project()
    p.ensign(f"install --debug --git {repository.url} --root here --globals sys=static")
    assert p.run(["here/bin/app"]).stdout == "static\n"
    commit = repository.git("rev-parse", "HEAD")[:8]
    assert f"({repository.url}#{commit})" in p.cargo("install --list --root here").stdout


def test_unification_settings_are_ignored(project, installed):
    p = project(
        workspace("app", "other", toml='metadata.ensign.feature-unification = "workspace"'),
        package("app", main=SHOW, dependencies={"dep": {"path": "../dep"}}),
        package("other", dependencies={"dep": {"path": "../dep", "features": ["x"]}}),
        package("dep", **DEP),
    )
    assert p.plan("-p app").unit("dep").features == ["x"]
    p.ensign("install --debug --path app")
    assert installed(p, "app") == "false\n"
