"""Cargo as the judge of ensign's plans."""

import functools
import re
from dataclasses import dataclass, replace

from support import unit_graph
from support.plan import Plan
from support.questions import Question, Survey

_BEFORE_THE_ERROR = re.compile(r"\A.*?^(?=error)", re.DOTALL | re.MULTILINE)
_NO_SUCH_TARGET = re.compile(r"error: no (library targets found|\w+ target (named|matches))")


@dataclass(frozen=True)
class Refusal:
    message: str


class CargoCrashed(Exception):
    """Cargo panics on a few questions, which then have no right answer."""


def _takes(member, feature):
    """Whether `--features FEATURE` means anything to a member, as resolver 2 reads the flag."""
    owner, slash, inner = feature.partition("/")
    own = {*member.features, *member.optional}
    if not slash:
        return feature in own
    owner = owner.removesuffix("?")
    return owner in member.dependencies or (owner == member.name and inner in own)


class Oracle:
    def __init__(self, project):
        self.project = project

    @functools.cached_property
    def survey(self):
        return Survey(self.project)

    def expected(self, question):
        """The `Graph` that Cargo would build, or its `Refusal`."""
        return self._each_alone(question) if question.mode == "package" else self._ask(question)

    def compare(self, question):
        """Returns Cargo's answer, ensign's result, and lines that say how they differ."""
        options = {"cwd": question.cwd, "env": question.env, "status": None}
        command, *args = question.args
        result = self.project.ensign("plan", command, "--format", "json", *args, **options)
        expected = self.expected(question)
        if isinstance(expected, Refusal):
            refused = result.status in (1, 101) and "error" in result.stderr
            found = [] if refused else [f"only Cargo refuses: {expected.message}"]
        elif result.status != 0:
            found = [f"only ensign refuses: {result.stderr}"]
        else:
            found = unit_graph.differences(expected, unit_graph.from_plan(Plan(result.json)))
        return expected, result, found

    def agree(self, text, **fields):
        """Asserts that both answer a command line with the same plan, and returns it."""
        expected, result = self._settle(Question.parse(text, **fields))
        assert not isinstance(expected, Refusal), expected.message
        return Plan(result.json)

    def both_refuse(self, text, **fields):
        """Asserts that both refuse a command line, and returns ensign's message."""
        expected, result = self._settle(Question.parse(text, **fields))
        assert isinstance(expected, Refusal), f"Cargo accepts `{text}`"
        return result.stderr

    def _settle(self, question):
        expected, result, found = self.compare(question)
        assert not found, "\n".join([f"in {self.project.root}: {question}", *found])
        return expected, result

    def _ask(self, question):
        command, *args = question.cargo_args
        unstable = ["-Zunstable-options", "--unit-graph"]
        env = question.env | {"RUSTC_BOOTSTRAP": "1"}
        if question.mode == "workspace":
            unstable.append("-Zfeature-unification")
            env["CARGO_RESOLVER_FEATURE_UNIFICATION"] = "workspace"
        result = self.project.cargo(
            command, *unstable, *args, cwd=question.cwd, env=env, status=None
        )
        # `run` fails after printing the graph, as it finds no program to start.
        if result.stdout.startswith("{"):
            return unit_graph.from_cargo(result.json)
        if "panicked at" in result.stderr:
            raise CargoCrashed(result.stderr)
        return Refusal(_BEFORE_THE_ERROR.sub("", result.stderr, count=1))

    def _features_for(self, member, question):
        """The part of `--features` that goes with one of the selected members."""
        if not self.survey.features_go_to_current_package(question.cwd):
            return tuple(feature for feature in question.features if _takes(member, feature))
        elsewhere = (member, self.survey.current(question.cwd))
        others = {m.name for m in self.survey.selected(question) if m not in elsewhere}
        pairs = ((feature, re.match(r"([^?/]*)\??/", feature)) for feature in question.features)
        return tuple(feature for feature, owner in pairs if not (owner and owner[1] in others))

    def _each_alone(self, question):
        """`package` mode. Nightly Cargo's own merges units that differ only beneath."""
        members = self.survey.selected(question)
        if not members:
            return self._ask(question)
        shares = [self._features_for(member, question) for member in members]
        if unclaimed := set(question.features).difference(*shares):
            return Refusal(f"no selected member has the features {sorted(unclaimed)}")
        alone = replace(question, mode="selected", workspace=False, exclude=())
        graphs = []
        for member, features in zip(members, shares, strict=True):
            spec = f"{member.name}@{member.version}"
            answer = self._ask(replace(alone, packages=(spec,), features=features))
            if not isinstance(answer, Refusal):
                graphs.append(answer)
            elif not _NO_SUCH_TARGET.match(answer.message):
                return answer
        return sum(graphs, unit_graph.Graph()) if graphs else answer
