import pytest

from support.oracle import Oracle


@pytest.fixture
def oracle(project):
    """`oracle(files, ...)` writes a project, about which Cargo and ensign are then both asked."""
    return lambda *groups: Oracle(project(*groups))
