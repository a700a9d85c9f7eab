"""Running commands, timing them side by side, and the figures that come of it."""

import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

_REPOSITORY = Path(__file__).resolve().parents[1]
ENSIGN = Path(os.environ.get("ENSIGN", _REPOSITORY / "build/release/ensign")).absolute()
WORK = Path(os.environ.get("BENCH_WORK", _REPOSITORY / "build/bench")).absolute()
TOOLS = Path(os.environ.get("BENCH_TOOLS", WORK / "tools")).absolute()

# Settings of the caller that would move or cache the work that is measured.
_DROPPED = ("CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR", "RUSTC_WRAPPER", "RUSTFLAGS")


class BenchError(Exception):
    """A benchmark could not measure what it is meant to."""


def progress(verb: str, text: str) -> None:
    print(f"{verb:>12} {text}", file=sys.stderr, flush=True)


@dataclass(frozen=True)
class Command:
    argv: Sequence[str]
    cwd: Path
    env: Mapping[str, str] = field(default_factory=dict)
    before: Callable[[], None] = lambda: None  # Not timed.

    def plus(self, args: str) -> "Command":
        return replace(self, argv=[*self.argv, *shlex.split(args)])

    def into(self, target: Path) -> "Command":
        return replace(self, env={**self.env, "CARGO_TARGET_DIR": str(target)})

    def cold(self) -> "Command":
        """The same, from an empty target directory each time."""
        target = self.env["CARGO_TARGET_DIR"]
        return replace(self, before=lambda: shutil.rmtree(target, ignore_errors=True))

    def _run(self, stdout: int) -> tuple[str, float]:
        self.before()
        env = {name: value for name, value in os.environ.items() if name not in _DROPPED}
        env |= {"PATH": f"{TOOLS / 'bin'}{os.pathsep}{env['PATH']}", **self.env}
        with tempfile.TemporaryFile("w+") as errors:
            start = time.perf_counter()
            done = subprocess.run(self.argv, cwd=self.cwd, env=env, stdout=stdout, stderr=errors)
            elapsed = time.perf_counter() - start
            if done.returncode != 0:
                errors.seek(0)
                raise BenchError(f"`{shlex.join(self.argv)}` failed in {self.cwd}\n{errors.read()}")
        return (done.stdout or b"").decode(), elapsed

    def output(self) -> str:
        return self._run(subprocess.PIPE)[0]

    def document(self) -> Any:
        return json.loads(self.output())

    def seconds(self) -> float:
        return self._run(subprocess.DEVNULL)[1]

    def compile(self) -> tuple[int, float]:
        """Runs a Cargo command; returns the number of units that it compiled, and the time."""
        text, elapsed = self.plus("--message-format json")._run(subprocess.PIPE)
        messages = [json.loads(line) for line in text.splitlines() if line.startswith("{")]
        artifacts = [message for message in messages if message["reason"] == "compiler-artifact"]
        return sum(not artifact["fresh"] for artifact in artifacts), elapsed


def ensign(cwd: Path, args: str = "", **env: str) -> Command:
    return Command([str(ENSIGN)], cwd, env).plus(args)


def cargo(cwd: Path, args: str = "", **env: str) -> Command:
    return Command(["cargo"], cwd, env).plus(args)


def install_tool(name: str, version: str) -> None:
    if not (TOOLS / "bin" / name).exists():
        progress("Installing", f"{name} {version}")
        root = shlex.quote(str(TOOLS))
        cargo(WORK, f"install --locked --root {root} {name}@{version}").output()


def medians(*commands: Command, runs: int, warm_up: bool = True) -> list[float]:
    """Runs the commands in turn, so that a change in the machine's load reaches them all."""
    rounds = [[command.seconds() for command in commands] for _ in range(runs + warm_up)]
    return [statistics.median(column) for column in zip(*rounds[warm_up:], strict=True)]


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        return too_low or (self.at_most is not None and self.value > self.at_most)

    def __str__(self) -> str:
        value = str(self.value) if isinstance(self.value, int) else f"{self.value:.2f}"
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        target = " and ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
        verdict = f"{'MISSED' if self.missed else 'met'}: {target}" if target else ""
        return f"  {self.name:<56} {value:>9} {self.unit:<6} {verdict}".rstrip()


def milliseconds(name: str, seconds: float) -> Figure:
    return Figure(name, seconds * 1000, "ms")
