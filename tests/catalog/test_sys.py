"""One `sys` setting for the crates that wrap C libraries."""

import re

import pytest

from catalog.published import app, set_globals

pytestmark = pytest.mark.real_crates

PRINT_SQLITE = 'fn main() { println!("{}", rusqlite::version()); }'
# The copies of the C libraries compile faster so.
QUICK = {"CFLAGS": "-O0 -g0 -w"}


def linked(p):
    """The shared libraries that the program loads, as in "libz"."""
    return set(
        re.findall(r"^\s*(lib[\w+-]+)\.so", p.run(["ldd", p.target / "debug/app"]).stdout, re.M)
    )


def system_version(p, library):
    return p.run(["pkg-config", "--modversion", library]).stdout


def test_one_line_makes_all_of_git2_static(project):
    p = project(app({"git2": "0.20"}, 'set-globals = { sys = ["static"] }\n'))
    plan = p.plan()
    assert "vendored" in plan.unit("libgit2-sys").features
    assert "static" in plan.unit("libz-sys").features
    assert "openssl-src" in plan.unit("openssl-sys").dep_names
    assert plan.unit("libssh2-sys").globals == {"sys": ["static"]}
    assert "openssl-src" in p.read("ensign.lock")
    assert "openssl-src" not in p.read("Cargo.lock")


def test_dynamic_overrules_a_request_to_vendor(project):
    features = ["vendored-libgit2", "vendored-openssl"]
    p = project(app({"git2": {"version": "0.20", "features": features}}))
    assert "openssl-src" in p.plan().names
    plan = p.plan("--globals sys=dynamic")
    assert "openssl-src" not in plan.names
    assert "vendored" not in plan.unit("libgit2-sys").features


def test_rusqlite_switches_both_ways(project):
    p = project(app({"rusqlite": "=0.37.0"}, main=PRINT_SQLITE))
    set_globals(p, 'sys = ["static"]')
    assert p.ensign("run", env=QUICK).stdout == "3.50.2\n"
    assert "libsqlite3" not in linked(p)

    p.write(app({"rusqlite": {"version": "=0.37.0", "features": ["bundled"]}}, main=PRINT_SQLITE))
    set_globals(p, 'sys = ["dynamic"]')
    assert p.ensign("run", env=QUICK).stdout == system_version(p, "sqlite3")
    assert "libsqlite3" in linked(p)


def test_the_setting_beats_the_crates_own_variable(project):
    main = "fn main() { assert!(!unsafe { libz_sys::zlibVersion() }.is_null()); }"
    p = project(app({"libz-sys": "1.1.25"}, main=main))
    p.ensign("run --globals sys=static", env=QUICK | {"LIBZ_SYS_STATIC": "0"})
    assert "libz" not in linked(p)
    p.ensign("run --globals sys=dynamic", env=QUICK | {"LIBZ_SYS_STATIC": "1"})
    assert "libz" in linked(p)


def test_dynamic_fails_where_libgit2_would_fall_back(project):
    p = project(app({"libgit2-sys": "0.18"}))
    result = p.ensign("build --globals sys=dynamic", env={"LIBGIT2_NO_PKG_CONFIG": "1"}, status=101)
    assert "no compatible system libgit2" in result.stderr
    assert "ran under `sys=dynamic`" in result.stderr
    assert "the value sets `LIBGIT2_NO_VENDOR=1`" in result.stderr


def test_dynamic_fails_where_the_crate_has_no_way_to_refuse(project):
    p = project(app({"bzip2-sys": "0.1.11"}))
    missing = QUICK | {"BZIP2_NO_PKG_CONFIG": "1"}
    p.ensign("build", env=missing)
    result = p.ensign("build --globals sys=dynamic", env=missing, status=101)
    assert re.search(r"error.*bzip2-sys", result.stderr)
    assert "dynamic" in result.stderr
