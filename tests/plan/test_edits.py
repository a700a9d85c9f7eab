"""After random edits to a generated workspace, ensign needs Cargo exactly when Cargo has work."""

import os
import shutil

import pytest

from support.oracle import Oracle, Refusal
from support.questions import Question
from support.seeds import seeds
from support.tangle import Tangle
from support.toolchain import toolchain_bin

EDITS = 6


@pytest.fixture
def broken_cargo(project):
    """An environment in which any `cargo` that is started fails."""
    folder = project({"cargo": "#!/bin/sh\nexit 1\n"}, at="broken").root
    (folder / "cargo").chmod(0o755)
    return {"PATH": os.pathsep.join([str(folder), str(toolchain_bin()), os.defpath])}


@pytest.mark.parametrize("seed", seeds(8))
def test_the_lockfile_follows_edits(project, registry, broken_cargo, seed):
    tangle = Tangle(seed)
    registry.publish(*tangle.published())
    ours = project(tangle.files())
    ours.cargo("generate-lockfile")
    theirs = project(at="for-cargo")
    everything = "test --workspace --all-features"
    for _ in range(EDITS):
        edit = tangle.edit()
        shutil.copytree(ours.write(tangle.files()).root, theirs.root, dirs_exist_ok=True)
        _, _, found = Oracle(ours).compare(Question.parse("build --locked"))
        assert not found, (edit, found)

        valid = theirs.cargo("fetch", status=None).status == 0
        expected, _, found = Oracle(ours).compare(Question.parse(everything))
        assert not found, (edit, found)
        if valid:
            assert ours.read("Cargo.lock") == theirs.read("Cargo.lock"), edit
        if not isinstance(expected, Refusal):
            assert ours.plan(everything, env=broken_cargo).units, edit
