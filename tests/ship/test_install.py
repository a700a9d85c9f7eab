"""Each way to install gives a program that does its job away from the checkout."""

import os
import shutil
import tarfile

import pytest

from support import ENSIGN, REPOSITORY, clean_environment, package

pytestmark = pytest.mark.skipif(ENSIGN.parent.name != "release", reason="they install that build")


@pytest.fixture
def environment(cargo_home):
    """With no other ensign on PATH."""
    return clean_environment(cargo_home)


@pytest.fixture
def app(project):
    declared = '[globals.size]\nvalues = ["small", "large"]\ndefault = "small"'
    main = 'fn main() { print!("{}", cfg_str!("global::size")); }'
    return project(package("app", declared, at=".", main=main))


def check_programs(app, prefix):
    env = {"PATH": f"{prefix / 'bin'}{os.pathsep}{app.env['PATH']}"}
    assert app.cargo("ensign run --globals size=large", env=env).stdout == "large"
    assert "2 values" in app.run([prefix / "bin/ensign", "prove"]).stderr


def check_extras(prefix):
    files = {path.name.removesuffix(".gz") for path in (prefix / "share").rglob("*")}
    assert {"ensign.1", "ensign-matrix.1", "_ensign", "ensign.fish"} <= files
    assert (prefix / "share/bash-completion/completions/ensign").is_file()


# One test, because both commands configure the same build folder.
def test_x_install_the_archive_and_the_debian_package(app, tmp_path):
    app.run([REPOSITORY / "x", "install", "--prefix", tmp_path / "pre fix"])
    app.run([REPOSITORY / "x", "dist", tmp_path / "dist"])
    (archive,) = (tmp_path / "dist").glob("*.tar.gz")
    with tarfile.open(archive) as opened:
        opened.extractall(tmp_path / "archive")
    (deb,) = (tmp_path / "dist").glob("*.deb")
    app.run(["dpkg-deb", "--extract", deb, tmp_path / "deb"])
    version = app.run(["dpkg-deb", "--field", deb, "Version"]).stdout
    assert app.ensign("--version").stdout == f"ensign {version}"

    for prefix in (tmp_path / "pre fix", *(tmp_path / "archive").iterdir(), tmp_path / "deb/usr"):
        check_programs(app, prefix)
        check_extras(prefix)


def test_cargo_install_from_git(app, git_repository, tmp_path):
    ignored = shutil.ignore_patterns(".*", "build", "dist", "target", "__pycache__")
    shutil.copytree(REPOSITORY, tmp_path / "repo", ignore=ignored)
    url = git_repository(at="repo").url
    install = ["install", "--git", url, "ensign", "--locked", "--root", tmp_path / "root"]

    errors = app.cargo(*install, "--debug", env={"CFLAGS": "-nostdinc"}, status=101).stderr
    assert "apt-get install libcadical-dev libjansson-dev libunistring-dev libxxhash-dev" in errors

    # Unoptimised, which compiles several times faster.
    messages = app.cargo(*install, "--debug").stderr
    assert "error" not in messages, "Cargo complains of any manifest that it cannot parse"
    version = app.ensign("--version").stdout.split()[1]
    assert f"Installed package `ensign v{version} " in messages
    check_programs(app, tmp_path / "root")
