"""On generated workspaces, the plan is Cargo's unit graph. `./x compare` asks many more."""

import os

import pytest

from support.compare import QUESTIONS_PER_TANGLE, Tally, question_tangle

FIRST_SEED = int(os.environ.get("TANGLE_SEED", "0"))
QUESTIONS = int(os.environ.get("TANGLE_QUESTIONS", "400"))


@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + QUESTIONS // QUESTIONS_PER_TANGLE))
def test_plans_equal_cargos(project, registry, seed):
    tally = Tally()
    question_tangle(seed, project(), registry, tally)
    assert not tally.reports, "\n".join(tally.reports)
    assert tally.outcomes["equal plans"], f"the workspace tested only refusals: {tally}"
