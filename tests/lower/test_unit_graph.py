"""On tangled workspaces, what Cargo would build in the shadows is the plan, on every platform.

Nothing is compiled: ensign is given a Cargo that prints its unit graph instead.
"""

import json
import random
import tomllib
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest

from support import ENSIGN, Plan, unit_graph
from support.questions import Survey, random_question
from support.seeds import seeds
from support.tangle import Tangle

QUESTIONS = 12

SPY = """#!/bin/sh
command=$1
shift
case $command in
  build | check | test | bench | doc | run) set -- -Zunstable-options --unit-graph "$@" ;;
esac
RUSTC_BOOTSTRAP=1 exec cargo "$command" "$@"
"""

UNIFYING = [[], [], ["--unify-dev"], ["--unify-target-host", "auto"]]


class Spy:
    def __init__(self, p, folder):
        self.p = p
        self.cargo = folder / "cargo"
        self.cargo.write_text(SPY)
        self.cargo.chmod(0o755)
        packages = p.cargo("metadata --format-version 1 --all-features").json["packages"]
        self.ids = {str(Path(known["manifest_path"]).parent): known["id"] for known in packages}

    def _graph(self, document):
        for unit in document["units"]:
            label = Path(unquote(urlparse(unit["pkg_id"]).path)) / ".ensign-label"
            if label.exists():
                real = tomllib.loads(label.read_text())["dir"]
                unit["pkg_id"] = self.ids.get(real) or f"path+file://{real}"
            unit["features"] = [name for name in unit["features"] if "ensign--" not in name]
        return unit_graph.from_cargo(document)

    def differences(self, question, flags):
        """None if there is no plan."""
        command, *args = [*question.args, *flags]
        options = {"cwd": question.cwd, "status": None}
        planned = self.p.ensign(
            "plan", command, "--format=json", *args, env=question.env, **options
        )
        if planned.status:
            return None
        env = question.env | {"CARGO": self.cargo}
        result = self.p.run([ENSIGN, command, *args], env=env, **options)
        graphs = [self._graph(json.loads(line)) for line in result.stdout.splitlines()]
        # `run` fails after printing the graph, as it finds no program to start.
        if result.status and not graphs:
            return [result.stderr]
        noise = [word for word in ("Locking", "Updating", "was not used") if word in result.stderr]
        built = sum(graphs, unit_graph.Graph())
        found = unit_graph.differences(built, unit_graph.from_plan(Plan(planned.json)))
        if question.mode == "package":
            # One Cargo builds a library for its own tests and for another member; that is one node.
            found = [line for line in found if line.startswith(("unit", "edge"))]
        return found + [f"Cargo says `{word}`: {result.stderr}" for word in noise]


@pytest.mark.parametrize("seed", seeds(6))
def test_the_shadow_has_the_plans_units(project, registry, tmp_path, seed):
    tangle = Tangle(seed)
    registry.publish(*tangle.published())
    p = project(tangle.files())
    spy, survey = Spy(p, tmp_path), Survey(p)
    # A key in the native spelling keeps ensign from running Cargo in place.
    p.write({"Cargo.toml": p.read("Cargo.toml") + '\n[workspace.globals.x]\nvalues = ["a"]\n'})
    chance, answered = random.Random(seed), 0
    for _ in range(QUESTIONS):
        question, flags = random_question(chance, survey), chance.choice(UNIFYING)
        found = spy.differences(question, flags)
        assert not found, "\n".join([f"{question} {' '.join(flags)}", *found])
        answered += found is not None
    assert answered
