"""Which compiler is asked, and how seldom."""

import shutil

import pytest

from support import ENSIGN, host, package
from support.toolchain import toolchain_bin

RUSTUP = shutil.which("rustup")
CHANNELS = ("stable", "beta", "nightly", "1.90")


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def marked_rustc(path, mark, log):
    """The real compiler, which also sets `mark = "…"` and counts its calls in `log`."""
    real = toolchain_bin() / "rustc"
    return script(path, f"echo >>'{log}'\nexec '{real}' \"$@\" --cfg 'mark=\"{mark}\"'")


@pytest.fixture
def app(project):
    """A locked project whose only dependency is named after the compiler's mark."""
    names = {channel: "on-" + channel.replace(".", "-") for channel in CHANNELS}
    tables = {
        f'cfg(mark = "{channel}")': {"dependencies": {name: {"path": name}}}
        for channel, name in names.items()
    }
    p = project(package("app", at=".", target=tables), *map(package, names.values()), at="outer/ws")
    p.cargo("generate-lockfile")
    return p


def mark(p, **options):
    (name,) = p.plan(**options).names - {"app"}
    return name.removeprefix("on-").replace("-", ".")


def test_rustc_is_started_only_when_something_has_changed(app, tmp_path):
    log = tmp_path / "log"
    rustc = marked_rustc(tmp_path / "bin/rustc", "stable", log)
    script(tmp_path / "bin/cargo", "exit 1")
    app.env["PATH"] = f"{rustc.parent}:{app.env['PATH']}"

    def starts_rustc(expected, **env):
        log.write_text("")
        assert mark(app, env=env) == expected
        return bool(log.read_text())

    assert starts_rustc("stable")
    assert not starts_rustc("stable")
    assert starts_rustc("stable", RUSTFLAGS="--cfg other")
    assert not starts_rustc("stable")
    for answer in (app.target / "ensign/rustc").iterdir():
        answer.write_text(answer.read_text().replace("stable", "beta"))
    assert starts_rustc("stable")
    marked_rustc(rustc, "nightly", log)
    assert starts_rustc("nightly")


def test_a_cache_that_cannot_be_written_is_no_error(app):
    app.write({"blocked": ""})
    assert app.plan(env={"CARGO_TARGET_DIR": app.root / "blocked/target"}).names == {"app"}


@pytest.mark.parametrize(
    ("release", "status", "message"),
    [
        ("1.84.1", 101, "1.85 or later, but this toolchain is 1.84.1"),
        ("1.85.0", 0, "ensign follows `include`, but Cargo 1.85.0 ignores it"),
        ("1.99.0-nightly", 0, "ensign does not model `unstable.build-std`"),
    ],
)
def test_what_a_release_would_do_differently_is_said(app, tmp_path, release, status, message):
    real = toolchain_bin() / "rustc"
    rustc = script(
        tmp_path / "rustc", f"'{real}' \"$@\" | sed 's/^release: .*/release: {release}/'"
    )
    more = 'unstable.build-std = ["core"]'
    app.write({".cargo/config.toml": 'include = ["more.toml"]', ".cargo/more.toml": more})
    stderr = app.ensign("plan", env={"RUSTC": rustc}, status=status).stderr
    assert message in stderr
    assert stderr.count("warning:") + stderr.count("error:") == 1


def test_ensign_is_never_taken_for_cargo(project, tmp_path):
    p = project(package("app", at=".", main='fn main() { println!("ran"); }'))
    disguised = tmp_path / "bin/cargo"
    disguised.parent.mkdir()
    disguised.symlink_to(ENSIGN)
    path = f"{disguised.parent}:{p.env['PATH']}"
    for cargo in (ENSIGN, disguised):
        assert p.ensign("run", env={"CARGO": cargo, "PATH": path}, timeout=60).stdout == "ran\n"


@pytest.fixture
def rustup_app(app, tmp_path):
    """The same project under the real rustup, in a home with a marked toolchain for each channel."""
    if RUSTUP is None:
        pytest.skip("rustup is not installed")
    home = tmp_path / "rustup"
    for channel in CHANNELS:
        folder = home / f"toolchains/{channel}-{host()}"
        marked_rustc(folder / "bin/rustc", channel, tmp_path / "log")
        script(folder / "bin/cargo", "env")
    (home / "settings.toml").write_text(f'version = "12"\ndefault_toolchain = "stable-{host()}"\n')
    proxies = tmp_path / "cargo-home/bin"
    proxies.mkdir()
    for name in ("rustup", "rustc", "cargo"):
        (proxies / name).symlink_to(RUSTUP)
    path = f"{proxies}:{app.env['PATH']}"
    app.env |= {"RUSTUP_HOME": str(home), "RUSTUP_AUTO_INSTALL": "0", "PATH": path}
    return app


def test_the_toolchain_is_the_one_that_rustup_chooses(rustup_app, tmp_path):
    p, log = rustup_app, tmp_path / "log"

    def check(channel, **env):
        assert f'mark="{channel}"' in p.run(["rustc", "--print=cfg"], env=env).stdout
        assert mark(p, env=env) == channel
        log.write_text("")
        assert mark(p, env=env) == channel
        assert not log.read_text()

    check("stable")
    settings = tmp_path / "rustup/settings.toml"
    settings.write_text(settings.read_text().replace("stable", "beta"))
    check("beta")
    p.write({"../rust-toolchain.toml": '[toolchain]\r\nchannel = "1.90"\r\n'})
    check("1.90")
    p.write({"../rust-toolchain": "nightly\n"})
    check("nightly")
    with settings.open("a") as file:
        file.write(f'[overrides]\n"{p.root.parent}" = "stable-{host()}"\n')
    check("stable")
    custom = tmp_path / f"rustup/toolchains/beta-{host()}"
    (custom / "lib").mkdir()
    p.write({"rust-toolchain.toml": {"toolchain": {"path": custom}}})
    check("beta")
    check("nightly", RUSTUP_TOOLCHAIN="nightly")

    marked_rustc(custom / "bin/rustc", "1.90", log)
    check("1.90")


def test_past_the_proxy_cargo_has_the_same_environment(rustup_app):
    def variables(result):
        lines = result.stdout.splitlines()
        return {line for line in lines if line.startswith(("RUSTUP", "PATH", "LD_", "CARGO_HOME"))}

    direct, proxied = rustup_app.ensign("build"), rustup_app.cargo("build")
    assert variables(direct) == variables(proxied)
    assert "RUST_RECURSION_COUNT" in proxied.stdout
    assert "RUST_RECURSION_COUNT" not in direct.stdout


def test_rustup_itself_explains_a_missing_toolchain(rustup_app):
    stderr = rustup_app.ensign("plan", env={"RUSTUP_TOOLCHAIN": "absent"}, status=101).stderr
    assert "'absent' is not installed" in stderr
