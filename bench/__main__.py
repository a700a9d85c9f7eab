"""Runs the benchmarks that are named, or all, and fails if one misses a target."""

import argparse
import sys
from collections.abc import Callable, Iterator

from bench import building, planning, unifying, wrapping
from bench.measure import WORK, BenchError, Figure

BENCHMARKS: dict[str, Callable[[], Iterator[Figure]]] = {
    "plan": planning.plan,
    "scaling": planning.scaling,
    "prove": planning.prove,
    "no-op": building.no_op,
    "globals": building.with_global,
    "wrapper": wrapping.wrapper,
    "tour": unifying.tour,
    "package": unifying.package_mode,
    "matrix": planning.matrix,
}

ENVIRONMENT = """
environment:
  BENCH_WORK   where workspaces and their builds are kept (default: build/bench)
  BENCH_TOOLS  where cargo-hack and cargo-hakari are installed (default: BENCH_WORK/tools)"""


def run(name: str) -> bool:
    """Prints a benchmark's figures as they come, and returns whether all met their targets."""
    print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
    met = True
    try:
        for figure in BENCHMARKS[name]():
            print(figure, flush=True)
            met &= not figure.missed
    except BenchError as error:
        print(f"error: {error}", file=sys.stderr)
        return False
    return met


def main() -> int:
    listing = "".join(f"  {name:<12} {job.__doc__}\n" for name, job in BENCHMARKS.items())
    parser = argparse.ArgumentParser(
        prog="./x bench",
        description=__doc__,
        epilog=f"benchmarks:\n{listing}{ENVIRONMENT}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := [name for name in names if name not in BENCHMARKS]:
        parser.error(f"no benchmark is named `{unknown[0]}`; there are: {', '.join(BENCHMARKS)}")

    WORK.mkdir(parents=True, exist_ok=True)
    short = [name for name in names if not run(name)]
    print(f"\nshort of a target: {', '.join(short)}" if short else "\nall targets met")
    return 1 if short else 0


if __name__ == "__main__":
    sys.exit(main())
