"""Makes random conflicts, follows the advice as a user would, and finds the error gone."""

import random
import re

import pytest

from support import package, sibling, workspace
from support.seeds import seeds

RIVALS = ["a", "b", "c"]


def core(rng):
    lines = ['requires = ["kind"]'] * (rng.random() < 0.5)
    if rng.random() < 0.3:
        lines += ["[globals.kind]", 'values = ["a", "b", "c"]', 'default = "a"']
        lines += [f'when.{name}.features = ["{name}"]' for name in RIVALS]
    lines += ["[features]", f"default = {rng.sample(RIVALS, rng.randint(0, 1))}".replace("'", '"')]
    lines += [f'[features.{name}]\nprovides = ["kind"]' for name in RIVALS]
    return package("core", "\n".join(lines) + "\n")


def dependent(rng, name, beneath):
    """A package with features `a` to `c`, which it forwards to some of those beneath it."""
    lines = {
        other: sibling(other, features=rng.sample(RIVALS, rng.choice([0, 0, 1])))
        | ({"default-features": False} if rng.random() < 0.4 else {})
        for other in rng.sample(beneath, rng.randint(1, min(2, len(beneath))))
    }
    features = {rival: [f"{rng.choice(list(lines))}/{rival}"] for rival in RIVALS}
    features["default"] = rng.sample(RIVALS, rng.choice([0, 0, 1]))
    main = "fn main() {}" if name.startswith("app") else None
    return package(name, main=main, features=features, dependencies=lines)


def conflict(rng):
    names, files = ["core"], [core(rng)]
    for name in [*(f"lib{i}" for i in range(rng.randint(0, 3))), "app", "app2"]:
        files.append(dependent(rng, name, [other for other in names if other != "app"]))
        names.append(name)
    args = rng.choice([["-p", "app"]] * 4 + [["-p", "app", "-p", "app2"]])
    args += rng.choice([[]] * 6 + [["--unify", "workspace"], ["--all-features"]])
    features = rng.sample(RIVALS, rng.choice([0, 0, 1, 1, 2]))
    return [workspace(*names), *files], args + [f"--features={name}" for name in features]


def change_line(p, path, number, change):
    lines = p.read(path).splitlines()
    lines[int(number) - 1] = change(lines[int(number) - 1])
    (p.root / path).write_text("\n".join(lines) + "\n")


def without_item(item):
    return lambda line: re.sub(rf'"{re.escape(item)}"(, )?', "", line, count=1)


def follow(p, args, advice):
    """Makes one change, in the files or in `args`."""
    if found := re.match(r"pass `([^`]*)`", advice):
        args += found[1].split()
    elif found := re.match(r"drop `(.*)` from `--features`", advice):
        args.remove(f"--features={found[1]}")
    elif advice == "drop `--all-features`":
        args.remove("--all-features")
    elif found := re.search(r'add "(.*)" to `unify-exclude`', advice):
        args += ["--config", f"resolver.unify-exclude=['{found[1]}']"]
    elif found := re.match(r'remove "(.*)" from .* at (.*):(\d+)', advice):
        change_line(p, found[2], found[3], without_item(found[1]))
    elif found := re.match(r'add "(.*)" to the `features` .* at (.*):(\d+)', advice):
        change_line(p, found[2], found[3], lambda line: line.replace("[", f'["{found[1]}", '))
    elif found := re.match(r"set `default-features = false` .* at (.*):(\d+)", advice):
        change_line(
            p, found[1], found[2], lambda line: line.replace(" }", ", default-features = false }")
        )
    else:
        pytest.fail(f"advice of an unknown kind: {advice}")


@pytest.mark.parametrize("seed", seeds(40))
def test_the_advice_works(project, seed):
    rng = random.Random(seed)
    for attempt in range(100):
        files, args = conflict(rng)
        p = project(*files, at=f"ws{attempt}")
        result = p.ensign("plan", *args, status=None)
        if result.status:
            break
    assert "capability `kind`" in result.stderr
    advice = [line.strip() for line in result.stderr.rpartition("= help: ")[2].splitlines()]
    changes = [line[2:] for line in advice if line.startswith("- ")] or advice[:1]
    for change in changes:
        follow(p, args, change)
    p.ensign("plan", *args)
