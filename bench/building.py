"""What ensign adds to a build."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from bench import workspaces
from bench.measure import (
    WORK,
    BenchError,
    Command,
    Figure,
    cargo,
    ensign,
    medians,
    milliseconds,
    progress,
)


def _beside_cargo(what: str, ours: Command, theirs: Command, compiles: int) -> Iterator[Figure]:
    progress("Building", f"{ours.cwd.name} ({what})")
    for command in (ours, theirs):
        command.output()
        if (count := command.compile()[0]) != compiles:
            raise BenchError(f"{command.argv[0]} compiled {count} units, not {compiles} ({what})")
    our_time, their_time = medians(ours, theirs, runs=31)
    yield milliseconds(f"ensign build, {what}", our_time)
    yield milliseconds(f"cargo build, {what}", their_time)
    yield Figure("ensign / Cargo", our_time / their_time, "times", at_most=1.10)


def no_op() -> Iterator[Figure]:
    """a build with nothing to do, in a workspace that uses nothing of ensign's"""
    root = WORK / "large"
    workspaces.write_large(root, subscriber=False)
    yield from _beside_cargo("no change", ensign(root, "build"), cargo(root, "build"), compiles=0)


def with_global() -> Iterator[Figure]:
    """builds after no change and after a one-line edit, with a global set"""
    root = WORK / "large-with-global"
    workspaces.write_large(root, subscriber=True)
    ours = ensign(root, "build --globals buffer=large").into(root / "target/ensign")
    theirs = cargo(root, "build").into(root / "target/cargo")
    yield from _beside_cargo("no change", ours, theirs, compiles=0)
    if Command([str(root / "target/ensign/debug/app")], root).output() != "4096 0\n":
        raise BenchError("the program was not built with the global's value")

    numbers = itertools.count(1)

    def edit() -> None:
        workspaces.write_app_source(root, next(numbers))

    ours, theirs = replace(ours, before=edit), replace(theirs, before=edit)
    yield from _beside_cargo("one line edited", ours, theirs, compiles=1)
