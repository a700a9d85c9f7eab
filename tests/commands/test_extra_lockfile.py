"""ensign.lock: the packages that only a value brings in."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from commands.subscribers import locked, versions
from support import package

OVERLAY = """
    [package.metadata.ensign.overlay.ssl-sys.globals.sys]
    values = ["static", "dynamic"]
    when.static.features = ["vendored"]
    when.dynamic.features = ["probe/deep"]
"""


@pytest.fixture
def app(project, registry):
    registry.publish(
        package("cc", version="1.0.0"),
        package("walk", version="1.0.0"),
        package("ssl-src", version="1.0.0", dependencies={"cc": "1"}),
        package(
            "probe",
            version="1.0.0",
            dependencies={"walk": {"version": "1", "optional": True}},
            features={"deep": ["dep:walk"]},
        ),
        package(
            "ssl-sys",
            version="1.0.0",
            dependencies={"cc": "1", "probe": "1", "ssl-src": {"version": "1", "optional": True}},
            features={"vendored": ["dep:ssl-src"]},
        ),
    )
    return project(package("app", OVERLAY, at=".", dependencies={"ssl-sys": "1"}))


def test_it_appears_when_needed_and_covers_all_values(app):
    app.ensign("plan")
    before = app.read("Cargo.lock")
    assert not (app.root / "ensign.lock").exists()
    assert "ensign.lock" in app.ensign("plan --locked --globals sys=static", status=101).stderr

    first = app.ensign("plan --globals sys=static")
    assert "ensign-pin" not in first.stderr + app.read("ensign.lock")
    assert app.read("Cargo.lock") == before
    assert "checksum" in locked(app, "ensign.lock")["ssl-src"]
    assert app.plan("--frozen --globals sys=dynamic").unit("probe").dep_names == ["walk"]
    app.cargo("fetch --locked")


def test_its_versions_hold_until_they_are_updated(app, registry, cargo_home):
    app.ensign("generate-lockfile")
    registry.publish(
        package("cc", version="1.1.0"),
        package("walk", version="1.1.0"),
        package("ssl-src", version="1.1.0", dependencies={"cc": "1.1"}),
    )
    shutil.rmtree(cargo_home / "registry")
    assert app.plan("--locked --globals sys=static").unit("ssl-src").version == "1.0.0"

    before = app.read("ensign.lock")
    app.ensign("update walk --dry-run")
    assert app.read("ensign.lock") == before
    app.ensign("update walk")
    assert versions(app, "ensign.lock")["walk"] == "1.1.0"
    assert versions(app, "ensign.lock")["ssl-src"] == "1.0.0"
    app.ensign("update")
    assert versions(app, "ensign.lock")["ssl-src"] == "1.1.0"

    app.edit("Cargo.toml", 'ssl-sys = "1"', "")
    app.ensign("update")
    assert not (app.root / "ensign.lock").exists()


def test_the_main_lockfile_follows_when_a_value_needs_a_newer_version(app, registry):
    app.ensign("plan")
    registry.publish(
        package("cc", version="1.1.0"),
        package("ssl-src", version="1.1.0", dependencies={"cc": "1.1"}),
    )
    plan = app.plan("--globals sys=static")
    needed = {"1.0.0": "1.0.0", "1.1.0": "1.1.0"}[plan.unit("ssl-src").version]
    assert plan.unit("cc").version == versions(app)["cc"] == needed
    assert "ssl-src" not in locked(app)
    app.cargo("fetch --locked")


def test_vendor_has_the_packages_of_both_lockfiles(app, cargo_home):
    config = app.ensign("vendor --respect-source-config").stdout
    assert 'directory = "vendor"' in config
    vendored = sorted(path.name for path in (app.root / "vendor").iterdir())
    assert vendored == ["cc", "probe", "ssl-src", "ssl-sys", "walk"]
    shutil.rmtree(cargo_home)
    app.write({".cargo/config.toml": config})
    assert "ssl-src" in app.ensign("check --frozen --globals sys=static").compiled


def test_the_catalog_alone_leaves_none(project, registry):
    registry.publish(
        package("openssl-src", version="300.0.0"),
        package(
            "openssl-sys",
            version="0.9.100",
            build="fn main() {}",
            build_dependencies={"openssl-src": {"version": "300", "optional": True}},
            features={"vendored": ["openssl-src"]},
        ),
    )
    p = project(package("app", at=".", dependencies={"openssl-sys": "0.9"}))
    for command in ("plan", "fetch", "update", "metadata --format-version 1"):
        p.ensign(command)
    assert not (p.root / "ensign.lock").exists()
    assert "openssl-src" in p.plan("--globals sys=static").names
    p.ensign("update")
    assert "openssl-src" in locked(p, "ensign.lock")


def test_runs_at_once_agree_on_the_lockfiles(app):
    app.edit("Cargo.toml", "[dependencies]", "[features.native]\n[dependencies]")
    values = ["static", "dynamic"] * 2
    with ThreadPoolExecutor(len(values)) as pool:
        plans = list(pool.map(lambda value: app.plan(f"--globals sys={value}"), values))
    assert ["ssl-src" in plan.names for plan in plans] == [True, False] * 2
    assert {"ssl-src", "walk"} <= set(locked(app, "ensign.lock"))
    assert "ssl-src" not in locked(app)
