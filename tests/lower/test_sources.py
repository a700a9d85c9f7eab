"""Subscribers from every kind of source."""

import pytest

from support import package, workspace
from support.programs import application, subscriber

NOISY = {
    "lib": "#[deny(dead_code)] fn unused() {}",
    "build": 'fn main() { println!("cargo:warning=noise"); }',
}


def between(line, **options):
    return package(
        "mid", version="1.0.0", lib="pub use dep::SYS;", dependencies={"dep": line}, **options
    )


def through_mid(line, toml=""):
    return application({**line, "package": "mid"}, toml)


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_registry(project, registry, cargo_home):
    registry.publish(subscriber(version="1.0.0", native=True, **NOISY), between("1"))
    p = project(through_mid({"version": "1"}))
    p.cargo("fetch")
    before = snapshot(cargo_home / "registry/src")
    result = p.ensign("run --offline --globals sys=static")
    assert (result.stdout, result.compiled) == ("static\n", ["app", "dep", "mid"])
    assert "warning" not in result.stderr
    assert p.ensign("build --globals sys=static").compiled == []
    assert snapshot(cargo_home / "registry/src") == before
    assert p.ensign("check -p dep --globals sys=static").compiled == ["dep"]


def test_another_registry_and_two_versions(project, registry, other_registry):
    other_registry.publish(subscriber(version="1.0.0"), subscriber(version="2.0.0+meta"))
    old = {"package": "dep", "version": "1", "registry": "other"}
    main = 'fn main() { println!("{} {}", dep::SYS, old::SYS); }'
    p = project(
        application({"version": "2", "registry": "other"}, dependencies={"old": old}, main=main)
    )
    assert p.ensign("run --globals sys=dynamic").stdout == "dynamic dynamic\n"


def test_vendored(project, registry):
    registry.publish(subscriber(version="1.0.0", **NOISY), between("1"))
    p = project(through_mid({"version": "1"}))
    p.write({".cargo/config.toml": p.cargo("vendor --respect-source-config").stdout})
    result = p.ensign("run --frozen --globals sys=static")
    assert result.stdout == "static\n"
    assert "warning" not in result.stderr


def test_git(project, git_repository):
    inherited = '[workspace.package]\nversion = "1.0.0"'
    repository = git_repository(
        workspace("dep", "mid", "leaf", toml=inherited),
        subscriber(
            version={"workspace": True}, dependencies={"leaf": {"path": "../leaf"}}, **NOISY
        ),
        between({"path": "../dep"}),
        package("leaf"),
    )
    p = project(through_mid({"git": repository.url, "branch": "main"}))
    p.cargo("fetch")
    repository.commit({"dep/src/lib.rs": "a later commit"})
    result = p.ensign("run --globals sys=static")
    assert result.stdout == "static\n"
    assert f"Compiling dep v1.0.0 ({repository.url}?branch=main#" in result.stderr
    assert "warning" not in result.stderr
    assert "Updating" not in result.stderr


def test_a_path_outside_the_workspace(project):
    project(subscriber(native=True, lib="pub const FILE: &str = file!();"), at="outside")
    outside = project(between({"path": "../dep"}), at="outside")
    p = project(through_mid({"path": "../outside/mid"}))
    assert p.ensign("run --globals sys=static").stdout == "static\n"
    outside.edit("dep/src/lib.rs", "pub const FILE", "const FILE")
    assert f"--> {outside.root}/dep/src/lib.rs:" in p.ensign("check").stderr


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("Cargo.toml", '[patch.crates-io]\ndep = { path = "fork" }'),
        ("Cargo.toml", '[replace]\n"dep:1.0.0" = { path = "fork" }'),
        (".cargo/config.toml", '[patch.crates-io]\ndep = { path = "fork" }'),
    ],
    ids=["patch", "replace", "config"],
)
def test_a_fork(project, registry, file, text):
    registry.publish(package("dep", version="1.0.0"), between("1"))
    p = project(
        {file: text},
        through_mid({"version": "1"}, text if file == "Cargo.toml" else ""),
        subscriber(version="1.0.0", at="fork"),
    )
    result = p.ensign("run --globals sys=static")
    assert result.stdout == "static\n"
    assert "warning" not in result.stderr


def test_a_member_and_a_registry_package_of_one_name_and_version(project, registry):
    version = 'pub const VERSION: &str = env!("CARGO_PKG_VERSION");'
    registry.publish(subscriber("app", version="0.1.0", lib=version, features={"x": []}))
    main = 'fn main() { println!("{} {} {}", app::SYS, app::VERSION, cfg!(feature = "own")); }'
    p = project(
        package("app", at=".", main=main, features={"own": []}, dependencies={"app": "0.1"})
    )
    result = p.ensign("run --features own --globals sys=static")
    assert result.stdout == "static 0.1.0 true\n"
    assert "   Compiling app v0.1.0\n" in result.stderr


def test_an_overruled_request_brings_nothing(project, registry):
    features = {"default": ["heavy"], "heavy": ["dep:ballast"], "light": []}
    optional = {"ballast": {"version": "1", "optional": True}}
    which = 'pub const SYS: &str = if cfg!(feature = "heavy") { "heavy" } else { "light" };'
    registry.publish(
        package("ballast", version="1.0.0"),
        package("dep", version="1.0.0", features=features, dependencies=optional, lib=which),
        between({"version": "1", "features": ["heavy"]}),
    )
    overlay = """
        [package.metadata.ensign.overlay.dep.globals.weight]
        values = ["heavy", "light"]
        exclusive = true
        when.heavy.features = ["heavy"]
        when.light.features = ["light"]
    """
    p = project(through_mid({"version": "1"}, overlay))
    result = p.ensign("run --globals weight=light")
    assert (result.stdout, result.compiled) == ("light\n", ["app", "dep", "mid"])


def test_rival_links_in_a_workspace_without_values(project):
    rivals = [package(name, keys={"links": "z"}, build="fn main() {}") for name in "ab"]
    assert project(workspace("a", "b"), *rivals).ensign("check -p b").compiled == ["b"]


def test_a_paths_override_is_built_but_takes_no_values(project, registry):
    registry.publish(package("far", version="1.0.0"))
    p = project(
        application(dependencies={"far": "1"}, main="fn main() { far::local(); }"),
        subscriber(),
        package("far", version="1.0.0", lib="pub fn local() {}"),
        {".cargo/config.toml": {"paths": ["far"]}},
    )
    assert p.ensign("check").compiled == ["app", "dep", "far"]
    p.write(subscriber("far", version="1.0.0"))
    assert "name its folder under [patch]" in p.ensign("check", status=101).stderr
