"""How long ensign takes to answer without building."""

import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bench import workspaces
from bench.measure import (
    WORK,
    BenchError,
    Command,
    Figure,
    cargo,
    ensign,
    install_tool,
    medians,
    milliseconds,
    progress,
)

HACK_VERSION = "0.6.46"


def _build_floor() -> Path:
    """Linked as ensign is, so that neither pays for the dynamic loader."""
    floor = WORK / "floor"
    compiler = Command(["cc", "-O2", str(Path(__file__).with_name("floor.c")), "-o", "floor"], WORK)
    try:
        compiler.plus("-static").output()
    except BenchError:
        compiler.output()
    return floor


def plan() -> Iterator[Figure]:
    """`plan` beside Cargo's unit graph, and beside only reading the files"""
    root = WORK / "large"
    workspaces.write_large(root, subscriber=False)
    packages = cargo(root, "metadata --format-version 1").document()["packages"]
    ours = ensign(root, "plan --format json")
    theirs = cargo(root, "build -Zunstable-options --unit-graph", RUSTC_BOOTSTRAP="1")
    built = {unit["pkg_id"] for unit in theirs.document()["units"]}
    if built != {unit["id"] for unit in ours.document()["units"]}:
        raise BenchError("ensign and Cargo plan different packages")
    real = [package for package in packages if package["id"] in built and package["source"]]
    manifests = [package["manifest_path"] for package in packages if package["id"] in built]
    floor = Command([str(_build_floor()), "Cargo.toml", "Cargo.lock", *manifests], root)

    planning, reading, unit_graph = medians(ours, floor, theirs, runs=31)
    yield Figure("registry crates built", len(real), at_least=300)
    yield milliseconds("ensign plan --format json", planning)
    yield milliseconds("cargo build --unit-graph", unit_graph)
    yield milliseconds("floor: reading the manifests and the lockfile", reading)
    yield Figure("Cargo / ensign", unit_graph / planning, "times", at_least=40)
    yield Figure("ensign / floor", planning / reading, "times", at_most=3)


def _peak_megabytes(command: Command) -> float:
    # A child of Python would count Python's own memory in its peak.
    report = WORK / "peak.txt"
    replace(command, argv=["time", "-f", "%M", "-o", str(report), *command.argv]).output()
    return int(report.read_text()) * 1024 / 1e6


def scaling() -> Iterator[Figure]:
    """`plan` on 200 and on 2,000 generated packages"""
    commands = []
    for size in (200, 2000):
        root = WORK / f"generated-{size}"
        workspaces.write_generated(root, size)
        commands.append(ensign(root, "plan --format json"))
        if len(commands[-1].document()["units"]) != size:
            raise BenchError(f"the plan does not hold {size} units")
    small, large = medians(*commands, runs=31)
    yield milliseconds("200 packages", small)
    yield milliseconds("2,000 packages", large)
    yield Figure("2,000 / 200", large / small, "times", at_most=12)
    yield Figure("peak memory at 2,000", _peak_megabytes(commands[-1]), "MB", at_most=100)


def prove() -> Iterator[Figure]:
    """`prove` and `matrix` on 200 features in 50 exclusive groups"""
    root = WORK / "groups"
    workspaces.write_exclusive_groups(root, groups=50, size=4)
    covering = ensign(root, "matrix --format json")
    proving_time, covering_time = medians(ensign(root, "prove"), covering, runs=5)
    yield Figure("ensign prove", proving_time, "s", at_most=1)
    yield Figure("ensign matrix", covering_time, "s", at_most=5)
    yield Figure("rows", len(covering.document()["include"]), at_most=50)


def _unpack_tokio() -> tuple[Path, str]:
    """A copy of the published crate, as a workspace of its own."""
    root, dependent = WORK / "tokio", WORK / "tokio-dependent"
    workspaces.write_dependent(dependent, "tokio", "1")
    packages = cargo(dependent, "metadata --format-version 1").document()["packages"]
    tokio = next(package for package in packages if package["name"] == "tokio")
    manifest = Path(tokio["manifest_path"])
    if not root.exists():
        # The published lockfile may name versions that have been yanked since.
        shutil.copytree(manifest.parent, root, ignore=shutil.ignore_patterns("Cargo.lock"))
    workspaces.write(root / "Cargo.toml", manifest.read_text() + "\n[workspace]\n")
    cargo(root, "fetch").output()
    return root, tokio["version"]


def matrix() -> Iterator[Figure]:
    """every pair of tokio's features, beside `cargo hack --feature-powerset --depth 2`"""
    install_tool("cargo-hack", HACK_VERSION)
    root, version = _unpack_tokio()
    # Some of tokio's features refuse to compile without the cfg. No run can reuse another's
    # incremental state, so writing it would only count against the tool with more runs.
    env = {"RUSTFLAGS": "--cfg tokio_unstable", "CARGO_INCREMENTAL": "0"}
    ours = ensign(root, "matrix", **env).into(root / "target/ensign")
    theirs = cargo(root, "hack check --feature-powerset --depth 2", **env).into(
        root / "target/hack"
    )
    rows = len(ours.plus("--format json").document()["include"])
    runs = len(theirs.plus("--print-command-list").output().splitlines())
    yield Figure(f"ensign matrix on tokio {version}", rows, "runs")
    yield Figure("cargo hack", runs, "runs")
    yield Figure("cargo hack / ensign", runs / rows, "times", at_least=10)

    progress("Checking", f"tokio {rows + runs} times")
    our_time, their_time = ours.plus("--run check").cold().seconds(), theirs.cold().seconds()
    yield Figure("ensign matrix --run check", our_time, "s")
    yield Figure("cargo hack check", their_time, "s")
    yield Figure("cargo hack / ensign", their_time / our_time, "times")
