"""Asks Cargo and ensign many random questions, and prints where they differ (`./x compare`)."""

import argparse
import random
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from support.oracle import CargoCrashed, Oracle, Refusal
from support.project import Project
from support.questions import BARE_METAL, WASM, WINDOWS, Question, random_question
from support.sources import FileServer, Registry
from support.tangle import Tangle
from support.toolchain import clean_environment, host

QUESTIONS_PER_TANGLE = 20


class Tally:
    def __init__(self):
        self.outcomes = Counter()
        self.reports = []

    def ask(self, oracle, question):
        try:
            expected, _, found = oracle.compare(question)
        except CargoCrashed:
            self.outcomes["unanswered (Cargo panics)"] += 1
            return
        except AssertionError as crash:
            expected, found = None, [str(crash)]
        if found:
            lines = [f"cd {oracle.project.root}; {question}", *found[:12]]
            self.reports.append("\n    ".join(line.rstrip() for line in lines))
        agreed = "refused by both" if isinstance(expected, Refusal) else "equal plans"
        self.outcomes["different" if found else agreed] += 1

    def __str__(self):
        parts = ", ".join(f"{count} {outcome}" for outcome, count in self.outcomes.most_common())
        return f"{self.outcomes.total()} questions: {parts}"


def question_tangle(seed, project, registry, tally):
    """Writes one generated workspace into an empty project, and asks about it."""
    tangle = Tangle(seed, faults=True)
    registry.publish(*tangle.published())
    oracle = Oracle(project.write(tangle.files()))
    # ensign is asked first, so it meets this question with no lockfile and nothing downloaded.
    tally.ask(oracle, Question(workspace=True))
    rng = random.Random(seed)
    for _ in range(QUESTIONS_PER_TANGLE - 1):
        tally.ask(oracle, random_question(rng, oracle.survey))


def _compare_generated(first_seed, count, tally):
    """Keeps the workspaces in which something differs."""
    scratch = Path(tempfile.mkdtemp(prefix="ensign-compare-"))
    with tempfile.TemporaryDirectory() as served, FileServer(served) as server:
        # Both keep rustc's answers in the target directory, and asking costs more than planning.
        shared = {"CARGO_TARGET_DIR": str(Path(served) / "target")}
        for seed in range(first_seed, first_seed - (-count // QUESTIONS_PER_TANGLE)):
            folder, known = scratch / str(seed), len(tally.reports)
            project = Project(folder / "ws", clean_environment(folder / "cargo-home") | shared)
            question_tangle(seed, project, Registry(server, folder / "cargo-home"), tally)
            for report in tally.reports[known:]:
                print(f"export CARGO_HOME={folder / 'cargo-home'}; {report}", flush=True)
            if len(tally.reports) == known:
                shutil.rmtree(folder)
    if not tally.reports:
        scratch.rmdir()


def _compare_workspace(root, seed, count, tally):
    oracle = Oracle(Project(root.resolve(), clean_environment()))
    questions = [
        Question.parse(f"{command} --workspace --ignore-rust-version --target {triple}")
        for command in ("build", "test --all-features")
        for triple in (host(), WINDOWS, WASM, BARE_METAL)
    ]
    rng = random.Random(seed)
    questions += [random_question(rng, oracle.survey) for _ in range(count - len(questions))]
    for question in questions:
        known = len(tally.reports)
        tally.ask(oracle, question)
        for report in tally.reports[known:]:
            print(report, flush=True)


def main():
    parser = argparse.ArgumentParser(prog="./x compare", description=__doc__)
    parser.add_argument("workspace", nargs="?", type=Path, help="by default, generated ones")
    parser.add_argument("--count", type=int, default=100, help="the number of questions")
    parser.add_argument("--seed", type=int, default=0)
    args, tally = parser.parse_args(), Tally()
    if args.workspace:
        _compare_workspace(args.workspace, args.seed, args.count, tally)
    else:
        _compare_generated(args.seed, args.count, tally)
    print(tally)
    return bool(tally.reports)


if __name__ == "__main__":
    sys.exit(main())
