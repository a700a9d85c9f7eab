"""`prove` and `matrix` against planning every configuration of a generated workspace."""

import functools
import itertools

import pytest

from support.choices import configurations, facts, generate, parse
from support.seeds import seeds


def check_usable(p, choices, valid):
    seen = set().union(*valid)
    wanted = {("selected", member): member for member in choices.selected}
    for member in choices.selected:
        wanted |= {("feature", member, f, True): f"{member}/{f}" for f in choices.features[member]}
    # Of a subscriber that no valid configuration builds, a claim may or may not be made.
    unbuilt = set()
    for name, values in choices.globals.items():
        for value in values:
            if ("declared", name, value) in seen:
                wanted[("value", name, value, True)] = f"{name}={value}"
            unbuilt |= {f"{name}={value}"} if ("value", name, value, True) not in seen else set()
    dead = {name for fact, name in wanted.items() if fact not in seen}

    result = p.ensign("prove", *choices.selection, "--format", "json", status=None)
    reported = {example["claim"].split("`")[1] for example in result.json["counterexamples"]}
    assert dead <= reported <= dead | unbuilt, result
    assert (result.status, result.json["holds"]) == ((101, False) if reported else (0, True))


def check_never(p, choices, valid, facts_of):
    seen = set().union(*valid)
    bans = [
        f"{side}:{name}{feature}"
        for side in ("target", "host")
        for name, features in choices.features.items()
        for feature in ["", *(f"/{feature}" for feature in features)]
    ]
    flags = [word for ban in bans for word in ("--never", ban)]
    result = p.ensign("prove", *choices.selection, *flags, "--format", "json", status=None)
    examples = {e["claim"].split("`")[1]: parse(e["args"]) for e in result.json["counterexamples"]}
    assert set(examples) == {ban for ban in bans if ("built", ban) in seen}, result
    for ban, configuration in examples.items():
        assert ("built", ban) in facts_of(configuration), (ban, configuration)
        for item in configuration:
            smaller = configuration - {item}
            if any(flag == "-p" for flag, _ in smaller):
                assert ("built", ban) not in (facts_of(smaller) or ()), (ban, configuration, item)


def combinations(choices, found, strength):
    """Those of up to `strength` different choices that hold in one plan."""

    def choice(fact):
        return fact[:2] if fact[0] == "value" and not choices.multi else fact[:3]

    options = sorted(
        fact
        for fact in found
        if (fact[0] == "feature" and fact[2] in choices.named[fact[1]])
        or (fact[0] == "value" and ("declared", *fact[1:3]) in found and (fact[3] or choices.multi))
    )
    return {
        picked
        for size in range(1, strength + 1)
        for picked in itertools.combinations(options, size)
        if len(set(map(choice, picked))) == size
    }


def check_matrix(p, choices, valid, facts_of, strength):
    buildable = all(any(("selected", m) in found for found in valid) for m in choices.selected)
    arguments = ["matrix", *choices.selection, "--strength", strength]
    result = p.ensign(*arguments, status=0 if buildable else 101)
    if buildable:
        rows = [facts_of(parse(row["args"])) for row in result.json["include"]]
        assert None not in rows, result
        covered = set().union(*(combinations(choices, row, strength) for row in rows))
        possible = set().union(*(combinations(choices, found, strength) for found in valid))
        assert covered == possible, result


@pytest.mark.parametrize("seed", seeds(20))
def test_answers_agree_with_brute_force(project, seed):
    choices = generate(seed)
    p = project(*choices.files)
    facts_of = functools.cache(lambda configuration: facts(p, choices, configuration))
    valid = [found for found in map(facts_of, configurations(choices)) if found is not None]
    check_usable(p, choices, valid)
    check_never(p, choices, valid, facts_of)
    for strength in (1, 2, 3):
        check_matrix(p, choices, valid, facts_of, strength)
