"""What standing between Cargo and rustc costs."""

import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

from bench import workspaces
from bench.measure import WORK, BenchError, Command, Figure, ensign, medians

# Stands in for rustc, and notes how the process that started it was itself started.
_RECORDER = """#!/bin/sh
if [ -n "$CARGO_CRATE_NAME" ]; then
  record="$(dirname "$0")/$CARGO_CRATE_NAME"
  cat "/proc/$PPID/cmdline" >"$record.argv"
  cat "/proc/$PPID/environ" >"$record.env"
  readlink -n "/proc/$PPID/cwd" >"$record.cwd"
fi
exec rustc "$@"
"""

_CRATES = {
    "top": "a member that does not subscribe",
    "portable": "a subscriber, in the portable spelling",
    "native": "a subscriber whose source is rewritten",
    "long": "a member of 10,000 lines in 25 files",
}


def _replay(recorder: Path, crate: str) -> tuple[Command, Command]:
    """Cargo's call of the wrapper with `true` for the compiler, and the same without a wrapper."""

    def recorded(what: str) -> list[str]:
        return recorder.with_name(f"{crate}.{what}").read_text().removesuffix("\0").split("\0")

    wrapper, compiler, *arguments = recorded("argv")
    if compiler != str(recorder):
        raise BenchError(f"{crate} was not compiled through a wrapper")
    cwd = Path(recorded("cwd")[0])
    env = dict(variable.split("=", 1) for variable in recorded("env"))
    bare = [shutil.which("true") or "true", *arguments]
    return Command([wrapper, *bare], cwd, env), Command(bare, cwd, env)


def wrapper() -> Iterator[Figure]:
    """the time that ensign adds to one call of the compiler"""
    root = WORK / "wrapped"
    workspaces.write_subscribers(root)
    recorder = root / "calls/recorder"
    workspaces.write(recorder, _RECORDER)
    recorder.chmod(0o755)
    build = ensign(root, "build --globals buffer=large", RUSTC=str(recorder))
    build.into(root / "target").cold().output()

    def added(crate: str, before: Callable[[], None] = lambda: None) -> float:
        wrapped, bare = _replay(recorder, crate)
        with_wrapper, without = medians(replace(wrapped, before=before), bare, runs=301)
        return (with_wrapper - without) * 1000

    for crate, description in _CRATES.items():
        yield Figure(description, added(crate), "ms", at_most=2)

    source = root / "native/src/lib.rs"
    text, edits = source.read_text(), count()
    edited = added("native", lambda: workspaces.write(source, f"{text}// {next(edits)}\n"))
    yield Figure("the rewritten one, after an edit", edited, "ms", at_most=2)
    first = added("native", lambda: shutil.rmtree(root / "target/ensign/mirrors"))
    yield Figure("the rewritten one, the first time", first, "ms", at_most=2)
