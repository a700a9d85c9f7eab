"""On generated workspaces, under every kind of unification, Cargo compiles exactly the plan."""

import random

import pytest

from support import host
from support.seeds import seeds
from support.tangle import Tangle
from support.tangle_sources import line_for
from unify.speakers import fresh_compilations

SIDES = ["unify-if-both", "replicate-target-on-host", "auto"]


def random_arguments(rng, members, mode):
    def maybe(chance, *words):
        return words if rng.random() < chance else ()

    names = [member.name for member in members]
    command = rng.choices(
        [["build"], ["check"], ["check", "--all-targets"], ["test", "--no-run"]], [4, 3, 2, 1]
    )[0]
    selection = [f"--package={name}" for name in rng.sample(names, rng.randint(1, 2))]
    # `selected` without any of these is plain Cargo.
    own = [["--unify-dev"], ["--unify-target-host", rng.choice(SIDES)]]
    own = rng.sample(own, rng.choice([1, 2] if mode == "selected" else [0, 0, 1, 2]))
    return [
        *command,
        *("--unify", mode),
        *(maybe(0.3, "--workspace") or selection),
        *(maybe(0.2, "--no-default-features") or maybe(0.15, "--all-features")),
        *maybe(0.15, "--target", host()),
        *maybe(0.2, "--config", f'resolver.unify-exclude=["{rng.choice(names)}"]'),
        *(word for flags in own for word in flags),
    ]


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


@pytest.mark.parametrize("seed", seeds(3))
def test_cargo_compiles_what_was_planned(project, registry, seed):
    tangle, rng = Tangle(seed), random.Random(seed)
    registry.publish(*tangle.published())
    p = project(tangle.files())
    for mode in ("workspace", "package", "selected"):
        check_build(p, random_arguments(rng, tangle.members, mode))

    app = tangle.members[-1].name
    inside = {unit.name for unit in p.plan("-p", app).units} & {m.name for m in tangle.members}
    for name in sorted(inside - {app})[:1]:
        check_build(p, ["check", "-p", name, "--as-dependency-of", app])


@pytest.mark.parametrize("seed", seeds(1))
def test_a_tour_compiles_no_more_than_the_whole_workspace_once(project, registry, seed):
    tangle = Tangle(seed)
    registry.publish(*tangle.published())
    p = project(tangle.files())
    once = fresh_compilations(p.cargo("check --workspace --message-format json --target-dir once"))
    stops = [*(f"-p {member.name}" for member in tangle.members), "--workspace"]
    tour = [
        fresh_compilations(p.ensign(f"check {stop} --unify workspace --message-format json"))
        for stop in stops
    ]
    assert sum(map(len, tour)) <= len(once), (tour, once)
    assert tour[-1] == []
