"""On generated workspaces, under every kind of unification, Cargo compiles exactly the plan."""

import os
import random

import pytest

from support.tangle import Tangle
from support.tangle_sources import line_for

FIRST_SEED = int(os.environ.get("TANGLE_SEED", "0"))
WORKSPACES = int(os.environ.get("TANGLE_BUILDS", "3"))
SIDES = ["unify-if-both", "replicate-target-on-host", "auto"]


def random_arguments(rng, members, mode):
    names = [member.name for member in members]
    args = [rng.choice(["build", "build", "check"]), "--unify", mode]
    if rng.random() < 0.3:
        args.append("--workspace")
    else:
        args += [f"--package={name}" for name in rng.sample(names, rng.randint(1, 2))]
    for flag, chance in (
        ("--all-targets", 0.15),
        ("--no-default-features", 0.2),
        ("--all-features", 0.15),
    ):
        args += [flag] if rng.random() < chance else []
    # `selected` without either of these is plain Cargo.
    own = [["--unify-dev"], ["--unify-target-host", rng.choice(SIDES)]]
    for flags in rng.sample(own, rng.choice([1, 2] if mode == "selected" else [0, 0, 1, 2])):
        args += flags
    return args


def lines_beneath(roots):
    seen, pending = set(), list(roots)
    while pending:
        if (unit := pending.pop()) not in seen:
            seen.add(unit)
            pending += unit.deps
    return set(map(line_for, seen))


def check_build(p, args):
    plan = p.plan(*args)
    result = p.ensign(*args, "--message-format", "json")
    artifacts = [
        message
        for message in result.messages
        if message["reason"] == "compiler-artifact"
        and message["target"]["kind"] != ["custom-build"]
    ]
    compiled = {
        (artifact["package_id"], tuple(sorted(artifact["features"]))) for artifact in artifacts
    }
    assert compiled == {(unit.id, tuple(unit.features)) for unit in plan.units}, args

    for artifact in artifacts:
        if (
            artifact["executable"]
            and artifact["target"]["kind"] == ["bin"]
            and not artifact["profile"]["test"]
        ):
            roots = [root for root in plan.roots if root.id == artifact["package_id"]]
            printed = set(p.run([artifact["executable"]]).stdout.splitlines())
            assert printed and printed <= lines_beneath(roots), args


@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + WORKSPACES))
def test_cargo_compiles_what_was_planned(project, registry, seed):
    tangle, rng = Tangle(seed), random.Random(seed)
    registry.publish(*tangle.published())
    p = project(tangle.files())
    for mode in ("workspace", "package", "selected"):
        check_build(p, random_arguments(rng, tangle.members, mode))
