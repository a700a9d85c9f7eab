import pytest

from support import Plan, unit_graph
from support.oracle import Oracle, Refusal
from support.questions import Question


class Reading(Oracle):
    """An oracle that also sees to it that ensign answers by itself, without starting Cargo."""

    def __init__(self, project, tripwire):
        super().__init__(project)
        self._tripwire = tripwire

    def _alone(self, question):
        """ensign's result with a `cargo` that only fails, and whether it tried that one."""
        tripped = self._tripwire.with_name("tripped")
        tripped.unlink(missing_ok=True)
        args = ["plan", *question.args, "--format", "json"]
        env = question.env | {"CARGO": self._tripwire}
        result = self.project.ensign(*args, cwd=question.cwd, env=env, status=None)
        return result, tripped.exists()

    def needs_cargo(self, text="build"):
        return self._alone(Question.parse(text))[1]

    def reads(self, text="build", **fields):
        """Cargo answers first, locking and fetching. Returns ensign's plan, which is the same."""
        question = Question.parse(text, **fields)
        expected = self.expected(question)
        assert not isinstance(expected, Refusal), expected.message
        result, asked = self._alone(question)
        assert (result.status, asked) == (0, False), str(result)
        plan = Plan(result.json)
        assert not unit_graph.differences(expected, unit_graph.from_plan(plan))
        return plan

    def refuses(self, text="build", **fields):
        """Both refuse, and ensign does so by itself. Returns its message."""
        question = Question.parse(text, **fields)
        result, asked = self._alone(question)
        assert (result.status, asked) == (101, False), str(result)
        assert isinstance(self.expected(question), Refusal), f"Cargo accepts it; {result}"
        return result.stderr


@pytest.fixture
def reading(project, tmp_path):
    """`reading(files, ..., at="ws")` writes a project and returns its `Reading`."""
    tripwire = tmp_path / "tripwire/cargo"
    tripwire.parent.mkdir()
    tripwire.write_text('#!/bin/sh\n: > "${0%/*}/tripped"\nexit 101\n')
    tripwire.chmod(0o755)
    return lambda *groups, **where: Reading(project(*groups, **where), tripwire)
