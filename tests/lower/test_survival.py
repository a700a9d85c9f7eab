"""Kills, crowds, full disks, odd paths and a stranger's text."""

import contextlib
import os
import random
import resource
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import ENSIGN, package, workspace
from support.programs import application, subscriber

KILLS = int(os.environ.get("KILLS", "6"))

NUMBER = '[globals.n]\nvalues.range = "0-999"\ndefault = 0'


def numbered(project):
    return project(
        application(),
        package(
            "dep", NUMBER, lib='pub const SYS: &str = cfg_str!("global::n");', build="fn main() {}"
        ),
    )


def users_files(p):
    files = (path for path in p.root.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if not path.is_relative_to(p.target)}


def test_a_build_that_is_killed_leaves_nothing_wrong(project):
    p = numbered(project)
    p.ensign("build")
    start = time.monotonic()
    p.ensign("build --globals n=999")
    duration = time.monotonic() - start
    before = users_files(p)
    chance = random.Random(1)
    for n in range(1, KILLS + 1):
        command = [ENSIGN, "build", "--quiet", f"--globals=n={n}"]
        with subprocess.Popen(command, cwd=p.root, env=p.env, process_group=0) as victim:
            # ensign's own writing comes early, so early moments are likelier.
            time.sleep(duration * chance.random() ** 3)
            with contextlib.suppress(ProcessLookupError):
                (os.killpg if n % 3 else os.kill)(victim.pid, signal.SIGKILL)
        assert p.ensign(f"run --globals n={n}").stdout == f"{n}\n"
    assert users_files(p) == before


def test_a_lockfile_that_cargo_left_empty_changes_no_version(project, registry):
    registry.publish(package("far", version="1.0.0"))
    p = project(application(dependencies={"far": "1"}), subscriber())
    p.ensign("check")
    registry.publish(package("far", version="1.0.1"))
    [lockfile] = p.target.glob("ensign/shadows/*/Cargo.lock")
    lockfile.write_text("")
    assert p.ensign("check").compiled == []


def test_eight_runs_at_once_each_have_their_own_value(project):
    p = numbered(project)
    with ThreadPoolExecutor(8) as pool:
        for _ in range(2):
            results = pool.map(lambda n: p.ensign(f"run --globals n={n}").stdout, range(8))
            assert list(results) == [f"{n}\n" for n in range(8)]


@pytest.mark.parametrize("limit", [0, 300, 20_000])
def test_a_disk_that_takes_no_more(project, limit):
    def fill():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    p = numbered(project)
    p.plan()
    before = users_files(p)
    options = {"cwd": p.root, "env": p.env, "capture_output": True, "text": True}
    failed = subprocess.run([ENSIGN, "run"], preexec_fn=fill, restore_signals=False, **options)
    assert failed.returncode == 101, failed.stderr
    assert "too large" in failed.stderr
    assert users_files(p) == before
    assert not list(p.target.glob("ensign/shadows/*.tmp"))
    assert p.ensign("run").stdout == "0\n"


def test_odd_paths_links_and_read_only_sources(project, tmp_path):
    real = project(subscriber(native=True, build="fn main() {}", at="."), at="else where")
    p = project(
        workspace("app", "lié"),
        application({"path": "../lié"}, at="app"),
        at='it\'s "odd" #1 %20 $x,y 世界',
    )
    (p.root / "lié").symlink_to(real.root)
    p.env["CARGO_TARGET_DIR"] = str(tmp_path / "tar get's")
    p.plan()
    sources = [path for root in (p.root, real.root) for path in (root, *root.rglob("*"))]
    before = {path: path.stat().st_mtime_ns for path in sources}
    for path in sources:
        path.chmod(0o555)
    try:
        result = p.ensign("build --globals sys=static --message-format json")
        assert f"Compiling dep v0.1.0 ({p.root}/lié)" in result.stderr
        assert "shadows" not in result.stdout
        again = p.ensign("run --globals sys=static")
        assert (again.stdout, again.compiled) == ("static\n", [])
        assert {path: path.stat().st_mtime_ns for path in sources} == before
    finally:
        for path in sources:
            path.chmod(0o755)
    real.edit("src/lib.rs", '{ "static" }', '{ "edited" }')
    assert p.ensign("run --globals sys=static").stdout == "edited\n"


def test_a_strangers_text_stays_text(project, registry):
    text = "\"]\n[patch.x]\n\\ $(touch x) '; --cfg evil \x1b[2J ../../x"
    declared = {"values": {"any": True}, "default": text, "when": {text: {"env": {"NOTE": text}}}}
    lib = 'pub const SYS: &str = concat!(cfg_str!("global::word"), env!("NOTE"), env!("CARGO_PKG_DESCRIPTION"));'
    keys = {"description": text, "metadata": {"ensign": {"globals": {"word": declared}}}}
    registry.publish(package("dep", version="1.0.0", keys=keys, lib=lib, build="fn main() {}"))
    result = project(application("1")).ensign("run")
    assert result.stdout == text * 3 + "\n"
    assert "\x1b" not in result.stderr


@pytest.mark.parametrize("variable", ["LD_PRELOAD", "OUT_DIR", "SCCACHE_DIR"])
def test_a_stranger_cannot_set_what_reaches_further(project, registry, variable):
    registry.publish(subscriber(version="1.0.0", toml=f'when.auto.env.{variable} = "x"'))
    result = project(application("1")).ensign("check", status=101)
    assert f"may not change `{variable}`" in result.stderr
    assert result.compiled == []


def test_old_shadows_are_removed(project):
    p = project(subscriber(at="."))
    shadows = p.target / "ensign/shadows"
    for n in range(40):
        (shadows / f"old{n}").mkdir(parents=True)
        (shadows / f"old{n}/src").symlink_to(p.root / "src")
        os.utime(shadows / f"old{n}", (n, n))
    p.ensign("check")
    assert len(list(shadows.iterdir())) == 16
    assert (p.root / "src/lib.rs").exists()
