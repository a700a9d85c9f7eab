"""The catalog alone changes no build, and fails none that Cargo would complete."""

import pytest

from catalog.published import app

pytestmark = pytest.mark.real_crates


def dep(version, *features, default=True):
    return {"version": version, "features": list(features), "default-features": default}


WORKSPACES = {
    "c-libraries": {
        "git2": dep("0.20", "vendored-libgit2"),
        "curl": dep("0.4", "http2"),
        "rusqlite": dep("0.32", "bundled-sqlcipher"),
        "zstd": "0.13",
        "xz2": dep("0.1", "static"),
        "bzip2": "0.4",
        "pcre2": "0.2",
        "libffi": dep("3", "system"),
        "flate2": dep("1", "zlib-ng-compat"),
    },
    "service": {
        "tokio": dep("1", "full", "tracing"),
        "sqlx": dep("0.8", "runtime-tokio", "runtime-async-std", "tls-rustls", "sqlite"),
        "rustls": dep("0.23", "ring", default=False),
        "jsonwebtoken": dep("10", "rust_crypto"),
        "tracing": dep("0.1", "max_level_debug", "release_max_level_warn"),
        "log": dep("0.4", "max_level_debug", "release_max_level_warn"),
        "getrandom": "0.3",
        "rkyv": "0.7",
    },
    "aliases": {
        "k8s-openapi": dep("0.26", "latest", "v1_34"),
        "mlua": dep("0.11", "luajit52", "vendored"),
        "rustls": dep("0.23", "aws-lc-rs", "prefer-post-quantum"),
        "rhai": dep("1", "only_i32", "f32_float"),
    },
    "refinements": {
        "mlua": dep("0.11", "luau-jit", "luau-vector4"),
        "rustls": dep("0.23", "ring", "custom-provider"),
        "critical-section": dep("1.2", "restore-state-none", "restore-state-usize"),
        "rkyv": "0.8",
    },
    "firmware": {
        "embassy-stm32": dep("0.6", "stm32g474re", "stm32-hrtim", "time-driver-any"),
        "embassy-time": dep("0.5", "tick-hz-32_768"),
        "cortex-m": dep("0.7", "critical-section-single-core"),
        "defmt": "1",
        "defmt-rtt": "1",
        "panic-probe": "1",
    },
}
WITHOUT = "[package.metadata.ensign]\ncatalog = false\n"


@pytest.mark.parametrize("name", WORKSPACES)
def test_real_workspaces_plan_the_same_without_the_catalog(project, name):
    p = project(app(WORKSPACES[name]))
    commands = [f"plan {command} --format json" for command in ("build", "test --release")]
    with_catalog = [p.ensign(command) for command in commands]
    assert [result.stderr for result in with_catalog if "warning" in result.stderr] == []
    p.write(app(WORKSPACES[name], WITHOUT))
    assert [r.json for r in with_catalog] == [p.ensign(command).json for command in commands]
    assert not (p.root / "ensign.lock").exists()


def test_the_catalog_can_be_turned_off(project):
    dependencies = {"log": dep("0.4.22", "max_level_off", "max_level_info")}
    p = project(app(dependencies))
    p.ensign("plan", status=101)
    assert "log" in p.write(app(dependencies, WITHOUT)).plan().names


def test_providers_that_are_never_linked_only_warn(project):
    p = project(
        app({"panic-halt": "1", "panic-halt-old": {"package": "panic-halt", "version": "0.2"}})
    )
    result = p.ensign("build")
    assert "warning" in result.stderr
    assert "global:panic-handler" in result.stderr
