"""Feature unification, beside the tools that people use for it today."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bench import workspaces
from bench.measure import WORK, Command, Figure, cargo, ensign, install_tool, medians, progress
from bench.planning import HACK_VERSION

HAKARI_VERSION = "0.9.39"


class Tour(NamedTuple):
    first: int  # The units compiled for the first member, which is the smallest.
    units: int
    seconds: float


def _workspace() -> tuple[Path, list[str]]:
    root = WORK / "tour"
    members = workspaces.write_tour(root)
    cargo(root, "fetch").output()
    return root, members


def _with_hakari(plain: Path) -> Path:
    """A copy of the workspace with the same versions, and a workspace-hack crate."""
    install_tool("cargo-hakari", HAKARI_VERSION)
    root = WORK / "tour-hakari"
    shutil.rmtree(root, ignore_errors=True)
    shutil.copytree(plain, root, ignore=shutil.ignore_patterns("target"))
    for step in ("init workspace-hack --yes", "generate", "manage-deps --yes"):
        cargo(root, f"hakari {step}").output()
    return root


def _take_tour(check: Command, members: list[str]) -> Tour:
    check = check.into(check.cwd / "target/tour")
    stops = [check.plus(f"-p {member}") for member in members] + [check.plus("--workspace")]
    counts, times = zip(stops[0].cold().compile(), *(s.compile() for s in stops[1:]), strict=True)
    return Tour(counts[0], sum(counts), sum(times))


def tour() -> Iterator[Figure]:
    """`check -p` of each member and then `--workspace`, beside Cargo and cargo-hakari"""
    root, members = _workspace()
    nightly = {"RUSTC_BOOTSTRAP": "1", "CARGO_RESOLVER_FEATURE_UNIFICATION": "workspace"}
    contenders = {
        "Cargo": cargo(root, "check"),
        "cargo-hakari": cargo(_with_hakari(root), "check"),
        "nightly Cargo": cargo(root, "check -Zfeature-unification", **nightly),
        "ensign": ensign(root, "check --unify workspace"),
    }
    progress("Checking", f"{len(members)} members with each of {len(contenders)} tools")
    least, seconds = cargo(root, "check --workspace").into(root / "target/tour").cold().compile()
    yield Figure("one cargo check --workspace", least, "units")
    yield Figure("one cargo check --workspace", seconds, "s")
    tours = {}
    for name, check in contenders.items():
        tours[name] = taken = _take_tour(check, members)
        ours = name == "ensign"
        needed = tours["nightly Cargo"].first if ours else None
        yield Figure(f"{name}: the smallest member", taken.first, "units", at_most=needed)
        yield Figure(f"{name}: the tour", taken.units, "units", at_most=least if ours else None)
        yield Figure(f"{name}: the tour", taken.seconds, "s")


def package_mode() -> Iterator[Figure]:
    """`check --workspace` in `package` mode, beside `cargo hack check --workspace`"""
    install_tool("cargo-hack", HACK_VERSION)
    root, members = _workspace()
    ours = ensign(root, "check --workspace --unify package").into(root / "target/ensign")
    theirs = cargo(root, "hack check --workspace").into(root / "target/hack")
    progress("Checking", f"{len(members)} members one by one")
    cold = medians(ours.cold(), theirs.cold(), runs=1, warm_up=False)
    warm = medians(ours, theirs, runs=11)
    for what, (our_time, their_time) in (("from nothing", cold), ("no change", warm)):
        yield Figure(f"ensign, {what}", our_time, "s")
        yield Figure(f"cargo hack, {what}", their_time, "s")
        yield Figure("ensign / cargo hack", our_time / their_time, "times", at_most=1)
