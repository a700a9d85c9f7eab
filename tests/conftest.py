"""Fixtures for all tests. `tests/support/__init__.py` shows them in use."""

import fcntl

import pytest

from support import REPOSITORY, GitRepository, Project, Registry, clean_environment
from support.sources import FileServer


@pytest.fixture
def cargo_home(tmp_path):
    """The test's own, empty CARGO_HOME."""
    path = tmp_path / "cargo-home"
    path.mkdir()
    return path


@pytest.fixture
def _shared_target():
    """The target directory in which real crates compile once. Tests take turns in it."""
    path = REPOSITORY / "build/real-crates"
    path.parent.mkdir(exist_ok=True)
    with path.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield path


@pytest.fixture
def environment(request, cargo_home):
    """A clean environment; under `@pytest.mark.real_crates`, one with the public registry."""
    if request.node.get_closest_marker("real_crates") is None:
        return clean_environment(cargo_home)
    target = request.getfixturevalue("_shared_target")
    return clean_environment() | {"CARGO_TARGET_DIR": str(target), "CARGO_PROFILE_DEV_DEBUG": "0"}


@pytest.fixture
def project(tmp_path, environment):
    """`project(files, ..., at="ws")` writes dictionaries of files and returns a `Project`."""

    def create(*groups, at="ws"):
        (tmp_path / at).mkdir(parents=True, exist_ok=True)
        return Project(tmp_path / at, environment).write(*groups)

    return create


@pytest.fixture(scope="session")
def file_server(tmp_path_factory):
    with FileServer(tmp_path_factory.mktemp("served")) as server:
        yield server


@pytest.fixture
def registry(file_server, cargo_home):
    """Stands in for the default registry: `registry.publish(package("dep", version="1.0.0"))`."""
    return Registry(file_server, cargo_home)


@pytest.fixture
def other_registry(file_server, cargo_home):
    """A second registry, for dependencies that say `registry = "other"`."""
    return Registry(file_server, cargo_home, "other")


@pytest.fixture
def git_repository(tmp_path, environment):
    """`git_repository(files, ..., at="repo")` commits the files and returns a `GitRepository`."""

    def create(*groups, at="repo"):
        repository = GitRepository(tmp_path / at, environment)
        repository.commit(*groups)
        return repository

    return create
