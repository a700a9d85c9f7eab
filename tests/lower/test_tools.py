"""The user's own wrappers, flags and runner, and Cargo's commands that take another route."""

import json
import os
import shutil
import socket

import pytest

from support import host, workspace
from support.programs import application, subscriber


def logging_tool(p, name):
    """A program that notes its arguments in NAME.log, and then runs them."""
    p.write({f"tools/{name}": '#!/bin/sh\necho "$@" >>"$0.log"\nexec "$@"\n'})
    (p.root / "tools" / name).chmod(0o755)
    return p.root / "tools" / name


def test_wrappers_and_rustflags(project, registry):
    registry.publish(subscriber(version="1.0.0", lib="pub const FLAG: bool = cfg!(flagged);"))
    p = project(application("1", main='fn main() { println!("{} {}", dep::SYS, dep::FLAG); }'))
    logging_tool(p, "all")
    p.write({".cargo/config.toml": {"build": {"rustc-wrapper": "tools/all"}}})
    env = {"RUSTC_WORKSPACE_WRAPPER": logging_tool(p, "members"), "RUSTFLAGS": "--cfg flagged"}
    assert p.ensign("run --globals sys=static", env=env).stdout == "static true\n"
    assert '--cfg global__sys="static"' in p.read("tools/all.log")
    assert "ensign--" not in p.read("tools/all.log")
    assert "--crate-name app" in p.read("tools/members.log")
    assert "--crate-name dep" not in p.read("tools/members.log")


def test_the_runner_however_it_is_given(project):
    doctest = "/// ```\n/// ```\npub fn f() {}"
    p = project(application(lib=doctest), subscriber(), at="with space")
    tool = logging_tool(p, "runner")
    variable = f"CARGO_TARGET_{host().upper().replace('-', '_')}_RUNNER"
    for target, env in [
        ({host(): {"runner": "tools/runner env"}}, {}),
        ({"cfg(all())": {"runner": ["tools/runner", "env"]}}, {}),
        ({}, {variable: "tools/runner env"}),
        ({host(): {"runner": [tool, "env"]}}, {}),
    ]:
        p.write({".cargo/config.toml": {"target": target}, "tools/runner.log": ""})
        result = p.ensign("run", "--", "a b", env=env)
        assert result.stdout == "auto\n"
        assert p.read("tools/runner.log") == "env target/debug/app a b\n"
        assert f"Running `{tool} env target/debug/app 'a b'`" in result.stderr
    assert p.ensign("test --lib").status == 0
    assert "1 passed" in p.ensign("test --doc").stdout
    assert len(p.read("tools/runner.log").splitlines()) == 3


@pytest.fixture
def sccache(tmp_path, project):
    """The environment for a compiler cache of the test's own, whose server starts on first use."""
    if not shutil.which("sccache"):
        pytest.skip("sccache is not installed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    env = {
        "RUSTC_WRAPPER": "sccache",
        "SCCACHE_DIR": tmp_path / "cache",
        "SCCACHE_SERVER_PORT": port,
        "SCCACHE_CONF": os.devnull,
    }
    yield env
    project().run(["sccache", "--stop-server"], env=env, status=None)


def test_sccache_serves_a_clean_build_and_keeps_values_apart(project, registry, sccache):
    registry.publish(subscriber("far", version="1.0.0", native=True))
    main = 'fn main() { println!("{} {}", dep::SYS, far::SYS); }'
    p = project(application(main=main, dependencies={"far": "1"}), subscriber(native=True))

    def clean_run(value):
        shutil.rmtree(p.target, ignore_errors=True)
        assert p.ensign(f"run --globals sys={value}", env=sccache).stdout == f"{value} {value}\n"
        report = p.run(["sccache", "--show-stats", "--stats-format=json"], env=sccache).stdout
        stats = json.loads(report)["stats"]
        return [stats[key]["counts"].get("Rust", 0) for key in ("cache_hits", "cache_misses")]

    assert clean_run("static") == [0, 2]
    assert clean_run("dynamic") == [0, 4]
    assert clean_run("static") == [2, 4]
    assert b"/mirrors/" not in (p.target / "debug/app").read_bytes()
    assert p.ensign("build --globals sys=static", env=sccache).compiled == []


FIXABLE = """
pub fn f() -> u8 { let mut n = if cfg!(global::sys = "auto") { 1 } else { 2 }; n + 1 }
pub fn g() -> bool { return cfg!(global::sys = "static"); }
"""


def test_fix_and_clippy_edit_the_originals(project):
    p = project(
        workspace("crates/*"),
        application(
            {"path": "../dep"}, at="crates/app", main="fn main() { let mut a = dep::f(); dbg!(a); }"
        ),
        subscriber(at="crates/dep", native=True, lib=FIXABLE),
    )
    assert "no VCS found" in p.ensign("fix", status=101).stderr
    p.ensign("fix --allow-no-vcs -p app")
    assert "let a = " in p.read("crates/app/src/main.rs")
    assert "let mut n" in p.read("crates/dep/src/lib.rs")

    assert "needless_return" in p.ensign("clippy -- -D warnings", status=101).stderr
    assert "Fixed crates/dep/src/lib.rs (2 fixes)" in p.ensign("clippy --fix --allow-no-vcs").stderr
    fixed = p.read("crates/dep/src/lib.rs")
    assert '{ let n = if cfg!(global::sys = "auto") {' in fixed
    assert '-> bool { cfg!(global::sys = "static")' in fixed


def test_rustc_and_rustdoc_take_one_package(project, registry):
    registry.publish(subscriber(version="1.0.0"))
    main = 'fn main() { println!("{} {}", dep::SYS, cfg!(extra)); }'
    p = project(application("1", main=main))
    env = {"RUSTFLAGS": "--cap-lints=warn"}
    result = p.ensign("rustc --globals sys=static -- --cfg extra -Aunexpected_cfgs", env=env)
    assert "pin" not in result.stderr
    assert result.compiled == ["app", "dep"]
    assert p.run([p.target / "debug/app"]).stdout == "static true\n"
    p.ensign("rustdoc -- --crate-version marked")
    assert "marked" in (p.target / "doc/app/index.html").read_text()


def test_several_builds_share_the_target_flags(project):
    p = project(
        workspace("a", "b"),
        *(
            application(
                {"path": "../dep"}, at=name, keys={"name": name, "set-globals": {"sys": value}}
            )
            for name, value in (("a", "static"), ("b", "dynamic"))
        ),
        subscriber(),
    )
    result = p.ensign("build --split --bin a --bin b --message-format json")
    assert [m["reason"] for m in result.messages].count("build-finished") == 1
    assert [p.run([p.target / "debug" / name]).stdout for name in "ab"] == ["static\n", "dynamic\n"]


def test_a_build_directory_named_after_the_workspace(project):
    p = project(application(), subscriber())
    env = {"CARGO_BUILD_BUILD_DIR": "{workspace-root}/scratch/{workspace-path-hash}"}
    p.ensign("check", env=env)
    p.write({"new-file": ""})
    assert p.ensign("check", env=env).compiled == []
    assert len(list((p.root / "scratch").iterdir())) == 1
