"""ensign plans and builds with the toolchain that rustup would use."""

import shutil
from pathlib import Path

import pytest

from support import package
from support.toolchain import toolchain_bin

RUSTUP = shutil.which("rustup")


@pytest.fixture
def app(project, tmp_path):
    """In a rustup home of its own, whose toolchain `marked` has a compiler that sets a cfg."""
    real, home = toolchain_bin(), tmp_path / "rustup"
    marked = home / "toolchains/marked/bin"
    marked.mkdir(parents=True)
    (home / "toolchains/plain").symlink_to(real.parent)
    (marked / "cargo").symlink_to(real / "cargo")
    (marked / "rustdoc").symlink_to(real / "rustdoc")
    (marked / "rustc").write_text(f"#!/bin/sh\nexec '{real}/rustc' \"$@\" --cfg marked\n")
    (marked / "rustc").chmod(0o755)
    p = project(
        package("mark", at="mark"),
        package(
            "app",
            """
            [globals.size]
            values = ["small", "large"]
            default = "small"
            [target.'cfg(marked)'.dependencies]
            mark = { path = "mark" }
            """,
            at=".",
            main='fn main() { print!("{} {}", cfg!(marked), cfg_str!("global::size")); }',
        ),
    )
    path = p.env["PATH"].replace(str(real), str(Path(RUSTUP).parent))
    p.env |= {"PATH": path, "RUSTUP_HOME": str(home), "RUSTUP_AUTO_INSTALL": "0"}
    p.run(["rustup", "default", "plain"])
    return p


@pytest.mark.skipif(RUSTUP is None, reason="rustup is not installed")
def test_the_toolchain_comes_from_the_command_line_or_the_file(app):
    def is_marked(*program):
        names = {
            unit["name"] for unit in app.run([*program, "plan", "--format=json"]).json["units"]
        }
        return "mark" in names

    assert not is_marked("cargo", "ensign")
    assert is_marked("cargo", "+marked", "ensign")
    assert is_marked("ensign", "+marked")
    assert app.cargo("+marked ensign run --globals size=large").stdout == "true large"

    app.write({"rust-toolchain.toml": '[toolchain]\nchannel = "marked"\n'})
    assert is_marked("ensign")
    assert not is_marked("cargo", "+plain", "ensign")
    assert app.ensign("run").stdout == "true small"
    assert "absent" in app.ensign("+absent plan", status=101).stderr
