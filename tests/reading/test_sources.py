"""Where packages come from: registries, git, vendor directories, and what replaces them."""

import shutil

import pytest

from support import host, package
from support.questions import WINDOWS


def app(toml="", **tables):
    return package("app", toml, at=".", **tables)


def versions(plan, name):
    return sorted(unit.version for unit in plan.find(name))


def test_lines_find_their_version_among_several(reading, registry):
    features = {"x": [], "y": []}
    numbers = ["0.9.0", "0.10.0", "1.0.0+meta", "2.0.0-rc.1"]
    registry.publish(*(package("dep", version=v, features=features) for v in numbers))
    lines = {
        "ten": {"package": "dep", "version": "0.10", "features": ["x"]},
        "nine": {"package": "dep", "version": "0.9", "features": ["y"]},
        "dep": "1",
        "next": {"package": "dep", "version": "2.0.0-rc.1", "optional": True},
    }
    wide = {"nine": {"package": "dep", "version": ">=0.9, <0.11"}}
    r = reading(app(dependencies=lines, build_dependencies=wide, build=""))
    plan = r.reads("build --all-features")
    assert plan.unit("dep", "target", version="0.9.0").features == ["y"]
    assert plan.unit("dep", "target", version="0.10.0").features == ["x"]
    assert versions(r.reads("build -p dep@0.10"), "dep") == ["0.10.0"]


def test_registries_on_one_host_are_told_apart(reading, registry, other_registry):
    registry.publish(package("dep", features={"default": ["first"], "first": []}))
    other_registry.publish(package("dep", features={"default": ["second"], "second": []}))
    other = {"package": "dep", "version": "0.1", "registry": "other"}
    r = reading(app(dependencies={"dep": "0.1"}))
    r.reads()
    # Only the first registry's `dep` is downloaded at this point.
    r.project.write(app(dependencies={"dep": "0.1", "other": other}))
    r.project.cargo("generate-lockfile")
    assert sorted(unit.features[1] for unit in r.agree("build").find("dep")) == ["first", "second"]
    r.reads()


def test_the_index_stands_in_for_what_is_not_downloaded(reading, registry, cargo_home):
    shared = {"shared": {"version": "0.1", "features": ["for-windows"]}}
    registry.publish(
        package("shared", features={"for-windows": []}), package("win", dependencies=shared)
    )
    tables = {'cfg(target_os = "windows")': {"dependencies": {"win": "0.1"}}}
    r = reading(app(edition="2018", dependencies={"shared": "0.1"}, target=tables))
    assert r.reads().unit("shared").features == ["for-windows"]
    assert not list(cargo_home.glob("registry/src/*/win-*"))
    assert r.needs_cargo(f"build --target {WINDOWS}")
    assert "win" in r.agree(f"build --target {WINDOWS}").names


@pytest.mark.parametrize("command", ["plan", "prove"])
@pytest.mark.parametrize("edition", ["2018", "2021"])
def test_what_cargo_fetch_passes_over_is_downloaded_too(project, registry, edition, command):
    # With `--target`, the flags do not reach the host, but `cargo fetch` takes it that they do.
    names = [f"tool{n}" for n in range(10)]
    registry.publish(*map(package, names))
    tables = {"cfg(not(flagged))": {"build-dependencies": dict.fromkeys(names, "0.1")}}
    p = project(app(edition=edition, target=tables, build=""))
    result = p.ensign(f"{command} --target {host()}", env={"RUSTFLAGS": "--cfg flagged"})
    assert all(f"Downloaded {name} " in result.stderr for name in names)


def test_a_crate_that_is_half_unpacked_is_fetched_again(reading, registry, cargo_home):
    registry.publish(package("dep", features={"default": []}))
    r = reading(app(dependencies={"dep": "0.1"}))
    r.reads()
    [unpacked] = cargo_home.glob("registry/src/*/dep-0.1.0")
    (unpacked / ".cargo-ok").unlink()
    (unpacked / "Cargo.toml").write_text('[package]\nname = "dep"\nversion = "0.1.0"\n')
    assert r.agree("build").unit("dep").features == ["default"]


def test_folders_of_other_cargo_versions_do_no_harm(reading, registry, cargo_home):
    registry.publish(package("old"), package("new"))
    r = reading(app(dependencies={"old": "0.1"}))
    r.reads()
    for folder in list(cargo_home.glob("registry/*/*-*")):
        folder.rename(folder.with_name(folder.name.rpartition("-")[0] + "-0000000000000000"))
    r.project.write(app(dependencies={"old": "0.1", "new": "0.1"}))
    assert r.reads().names == {"app", "old", "new"}


@pytest.fixture
def repository(git_repository):
    """A workspace, with a decoy and a broken manifest where Cargo's walk comes by."""
    inner = {"inner": {"workspace": True}}
    repository = git_repository(
        {
            "Cargo.toml": """
                [workspace]
                members = ["crates/*"]
                package.version = "0.3.0"
                dependencies.inner = { path = "z/inner", features = ["real"] }
                """,
            "broken/Cargo.toml": "[package",
        },
        package("outer", at="crates/outer", version={"workspace": True}, dependencies=inner),
        package("inner", at="z/inner", features={"real": []}),
        package("inner", "[workspace]", at="fixtures/inner"),
    )
    repository.git("tag", "v1+x")
    repository.git("branch", "topic/one")
    return repository


@pytest.mark.parametrize("reference", ["default", "branch", "tag", "rev"])
def test_packages_in_a_git_repository(reading, repository, reference):
    names = {"branch": "topic/one", "tag": "v1+x", "rev": repository.git("rev-parse", "HEAD")[:9]}
    line = {"git": repository.url} | ({reference: names[reference]} if reference in names else {})
    r = reading(app(dependencies={"outer": line}))
    assert r.reads().unit("inner").features == ["real"]
    # The place of each package is remembered by now, and the repository moves on.
    repository.commit(package("inner", at="z/inner", features={"real": ["new"], "new": []}))
    assert r.reads().unit("inner").features == ["real"]
    if reference == "default":
        r.project.cargo("update")
        assert r.reads().unit("inner").features == ["new", "real"]


def test_a_git_url_may_be_spelled_in_several_ways(reading, git_repository):
    url = git_repository(package("dep", at="."), at="dep.git").url
    r = reading(app(dependencies={"dep": {"git": url}}))
    r.reads()
    r.project.edit("Cargo.toml", url, url.replace("file:", "FILE:") + "/")
    assert not r.needs_cargo()


@pytest.mark.parametrize("flags", ["", "--versioned-dirs"])
def test_vendored_packages_need_no_cargo_home(reading, registry, repository, cargo_home, flags):
    registry.publish(package("dep", version="1.0.0"), package("dep", version="2.0.0"))
    lines = {"dep": "2", "old": {"package": "dep", "version": "1"}}
    r = reading(app(dependencies=lines | {"outer": {"git": repository.url, "tag": "v1+x"}}))
    config = r.project.cargo(f"vendor --respect-source-config {flags} third").stdout
    shutil.rmtree(cargo_home)
    r.project.write({".cargo/config.toml": config})
    assert versions(r.reads(), "dep") == ["1.0.0", "2.0.0"]
    (r.project.root / "third/dep-1.0.0").rename(r.project.root / "third/any-name")
    assert versions(r.reads(), "dep") == ["1.0.0", "2.0.0"]


def test_a_local_registry(reading, registry, cargo_home):
    registry.publish(package("dep", dependencies={"leaf": "0.1"}), package("leaf"), package("win"))
    config = {"crates-io": {"replace-with": "a"}, "b": {"local-registry": "local"}}
    config["a"] = {"directory": "unused", "replace-with": "b"}
    tables = {"cfg(windows)": {"dependencies": {"win": "0.1"}}}
    r = reading(
        app(edition="2018", dependencies={"dep": "0.1"}, target=tables),
        {".cargo/config.toml": {"source": config}},
    )
    shutil.copytree(registry.root / "crates", r.project.root / "local")
    shutil.copytree(registry.root / "index", r.project.root / "local/index")
    (cargo_home / "config.toml").unlink()
    assert r.reads().names == {"app", "dep", "leaf"}


@pytest.fixture
def beneath(registry):
    """The lines of an application that reaches `leaf` 1.0.0 through `mid`."""
    registry.publish(package("leaf", version="1.0.0"), package("mid", dependencies={"leaf": "1"}))
    return {"mid": "0.1"}


def fork(name="leaf", version="1.0.0", **options):
    return package(name, version=version, features={"default": []}, **options)


def test_patches_in_the_manifest_and_in_the_configuration(reading, beneath, git_repository):
    patches = {"crates-io": {"leaf": {"path": "fork"}, "idle": {"path": "idle"}}}
    r = reading(app(dependencies=beneath, patch=patches), fork(at="fork"), package("idle"))
    assert r.reads().unit("leaf").id.endswith("/fork#leaf@1.0.0")
    url = git_repository(fork(version="1.2.0")).url
    r.project.write({".cargo/config.toml": {"patch": {"crates-io": {"leaf": {"git": url}}}}})
    assert r.agree("build").unit("leaf").id == f"git+{url}#leaf@1.2.0"
    r.reads()


def test_a_patch_of_a_git_repository(reading, repository):
    patches = {repository.url: {"renamed": {"package": "inner", "path": "fork"}}}
    r = reading(
        app(dependencies={"outer": {"git": repository.url}}, patch=patches),
        package("inner", at="fork", features={"real": ["forked"], "forked": []}),
    )
    assert r.reads().unit("inner").features == ["forked", "real"]


def test_replace(reading, beneath):
    r = reading(app(dependencies=beneath, replace={"leaf:1.0.0": {"path": "leaf"}}), fork())
    assert r.reads().unit("leaf").features == ["default"]
    r.project.write(app(dependencies=beneath))
    assert r.agree("build").unit("leaf").features == []


def test_paths_in_the_configuration(reading, beneath):
    r = reading(
        app(dependencies=beneath),
        fork("mid", "0.1.0", at="../forks/sub/mid", dependencies={"leaf": "1"}),
    )
    r.reads()
    r.project.write({".cargo/config.toml": 'paths = ["../forks"]'})
    plan = r.reads()
    assert (plan.unit("mid").features, plan.unit("mid").dep_names) == (["default"], ["leaf"])
    r.project.edit("../forks/sub/mid/Cargo.toml", 'leaf = "1"', 'leaf = "2"')
    assert "use `[patch]`" in r.project.ensign("plan", status=101).stderr


def test_a_faulty_replacement_of_sources(reading, beneath):
    r = reading(app(dependencies=beneath))
    r.reads()
    r.project.write({".cargo/config.toml": '[source.crates-io]\nreplace-with = "nope"'})
    assert ".cargo/config.toml:2" in r.refuses()
    r.project.write({".cargo/config.toml": '[source.mirror]\nreplace-with = "crates-io"'})
    assert "replaced with itself" in r.refuses()


def test_a_feature_that_the_locked_version_lacks(reading, registry):
    registry.publish(package("dep", features={"fast": []}))
    r = reading(app(dependencies={"dep": "0.1"}))
    r.reads()
    r.project.write(app(dependencies={"dep": {"version": "0.1", "features": ["fats"]}}))
    message = r.refuses()
    assert "Cargo.toml:7" in message
    assert "`fast`" in message
    registry.publish(package("dep", version="0.1.1", features={"fats": []}))
    r.project.cargo("update")
    assert r.reads().unit("dep").features == ["fats"]


def test_what_is_kept_between_runs_never_changes_the_answer(reading, registry, cargo_home):
    lines = {"alias": {"package": "leaf", "version": "0.1", "optional": True, "features": ["x"]}}
    tables = {"cfg(all())": {"build-dependencies": lines}, "cfg(any())": {"dependencies": lines}}
    features = {"default": ["alias", "alias?/y"]}
    registry.publish(
        package("leaf", features={"x": [], "y": [], "z": []}),
        package("dep", target=tables, features=features, build=""),
    )
    r = reading(app(dependencies={"dep": "0.1"}))
    first = r.reads().document
    assert r.project.plan().document == first
    for damage in (lambda data: data[: len(data) // 2], lambda data: data.replace(b"x", b"z")):
        digest = r.project.target / "ensign/published"
        digest.write_bytes(damage(digest.read_bytes()))
        assert r.project.plan().document == first
    [manifest] = cargo_home.glob("registry/src/*/dep-0.1.0/Cargo.toml")
    manifest.write_text(manifest.read_text().replace("alias?/y", "alias?/z"))
    assert r.reads().document == first, "Cargo resolves by the index, whatever is unpacked"
    shutil.rmtree(manifest.parent)
    assert r.needs_cargo()
    assert r.project.plan().document == first
