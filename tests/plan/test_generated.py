"""On generated workspaces, the plan is Cargo's unit graph. `./x compare` asks many more."""

import pytest

from support.compare import Tally, question_tangle
from support.seeds import seeds


@pytest.mark.parametrize("seed", seeds(20))
def test_plans_equal_cargos(project, registry, seed):
    tally = Tally()
    question_tangle(seed, project(), registry, tally)
    assert not tally.reports, "\n".join(tally.reports)
    assert tally.outcomes["equal plans"], f"the workspace tested only refusals: {tally}"
