"""Small generated workspaces full of exclusive choices, and all their configurations, one by one."""

import itertools
import json
import random
import shlex
from dataclasses import dataclass, field

from support.files import package, workspace

VALUES = {"mode": ["x", "y", "z"], "size": ["s", "m", "l"]}
LIBRARIES = ["one", "two", "three"]
SIDES = ["none", "unify-if-both", "replicate-target-on-host", "auto"]


@dataclass
class Choices:
    """A workspace, the members to ask about, and the flags that every question has."""

    files: list = field(default_factory=list)
    features: dict = field(default_factory=dict)  # of each package, the implicit ones too
    named: dict = field(default_factory=dict)
    selected: list = field(default_factory=list)
    globals: dict = field(default_factory=dict)
    declared: dict = field(default_factory=dict)  # of each package, its globals' tables
    multi: bool = False
    mode: str = "build"
    excluded: str | None = None
    flags: list = field(default_factory=list)

    @property
    def apart(self):
        return "package" in self.flags or self.excluded in self.selected

    @property
    def selection(self):
        return [self.mode, *(word for name in self.selected for word in ("-p", name)), *self.flags]


class _Generator:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.made = made = Choices()
        made.selected = ["app", "one"] if rng.random() < 0.3 else ["app"]
        count = rng.choice([0, 1, 1, 1, 2] if len(made.selected) == 1 else [0, 1, 1])
        made.globals = {name: VALUES[name][: 4 - count] for name in rng.sample(list(VALUES), count)}
        made.multi = count == 1 and rng.random() < 0.2
        made.mode = "test" if rng.random() < 0.15 else "build"
        if rng.random() < 0.25:
            made.flags += ["--unify", rng.choice(["workspace", "package"])]
        if rng.random() < 0.15:
            made.flags += ["--unify-target-host", rng.choice(SIDES)]
        if rng.random() < 0.1:
            made.flags += ["--unify-dev"]
        if made.globals and rng.random() < 0.1:
            ((key, values),) = self.setting().items()
            made.flags += ["--config", f'globals."{key}"={json.dumps(values)}']
        if "workspace" in made.flags and rng.random() < 0.3:
            made.excluded = rng.choice(LIBRARIES)
            made.flags += ["--config", f'resolver.unify-exclude=["{made.excluded}"]']
        self.macro = rng.choice([None, None, None, *LIBRARIES])
        size = 2 if len(made.selected) == 2 else 4 - (count == 2 or made.multi)
        below = []
        for name in [*reversed(LIBRARIES), "app"]:
            self.add_package(name, below, "abcd"[: size if name in made.selected else 3])
            below = [name, *below]
        made.files.append(workspace("app", *LIBRARIES, resolver=rng.choice("12222")))

    def chance(self, probability):
        return self.rng.random() < probability

    def some(self, items, probability):
        return [item for item in items if self.chance(probability)]

    def setting(self, bounds=False):
        name = self.rng.choice(list(self.made.globals))
        values = self.made.globals[name]
        narrowing = self.rng.choice(["host:", "target:", "two/"]) if self.chance(0.2) else ""
        if bounds and name == "size" and self.chance(0.5):
            return {narrowing + name: [self.rng.choice([">=", "<"]) + self.rng.choice(values)]}
        return {narrowing + name: self.rng.sample(values, self.rng.choice([1, 1, 2]))}

    def declare(self, name):
        values = self.made.globals[name]
        values = values[:-1] if len(values) > 2 and self.chance(0.2) else values
        table = {"values": values, "ordered": name == "size"}
        if self.chance(0.9):
            default = self.rng.choice(values)
            table["default"] = [default] if self.made.multi else default
        if self.made.multi:
            table["multi"] = True
        if self.chance(0.15):
            table["scope"] = "target"
        return table

    def add_effects(self, table, features, lines):
        items = [*features, *(f"{dep}/{self.rng.choice(self.made.named[dep])}" for dep in lines)]
        for value in self.some(table["values"], 0.5):
            table.setdefault("when", {})[value] = {"features": [self.rng.choice(items)]}
            table["exclusive"] = self.chance(0.4)

    def add_dependencies(self, below, declared, tables):
        """Returns the keys of the lines that features may name, and whether each is optional."""
        lines = {}
        for name in self.some(below, 0.7):
            kind = self.rng.choice(["", "", "", "build-", "dev-"])
            optional = kind != "dev-" and self.chance(0.5)
            line = {
                "path": f"../{name}",
                "features": self.some(self.made.named[name], 0.12),
                "default-features": self.chance(0.5),
                "optional": optional,
            }
            place = tables
            if self.chance(0.3):
                condition = self.rng.choice(["unix", "windows"])
                if declared and self.chance(0.8):
                    picked = self.rng.choice(list(declared))
                    value = self.rng.choice(declared[picked]["values"])
                    condition = self.rng.choice(["{}", "not({})"]).format(
                        f'global__{picked} = "{value}"'
                    )
                place = tables.setdefault("target", {}).setdefault(f"cfg({condition})", {})
            place.setdefault(f"{kind}dependencies", {})[name] = line
            if kind != "dev-":
                lines[name] = optional
        return lines

    def claims(self, features):
        """What each feature provides, requires and proposes; the package's own under None."""
        keys = {name: {} for name in [None, *features]}
        if self.chance(0.6):
            for name in self.rng.sample(features, 2):
                keys[name]["provides"] = ["local"]
            if self.chance(0.5):
                keys[self.rng.choice(list(keys))]["requires"] = ["local"]
        for key, probability in (("provides", 0.3), ("requires", 0.1)):
            if self.chance(probability):
                keys[self.rng.choice(features)].setdefault(key, []).append("global:shared")
        for key in ("propose-globals", "require-globals"):
            if self.made.globals and self.chance(0.3):
                keys[self.rng.choice(list(keys))][key] = self.setting(key == "require-globals")
        return keys

    def add_package(self, name, below, letters):
        rng, made = self.rng, self.made
        named = list(letters)
        declared = {key: self.declare(key) for key in self.some(made.globals, 0.55)}
        tables = {}
        lines = self.add_dependencies(below, declared, tables)
        for table in declared.values():
            self.add_effects(table, named, lines)
        features = {
            feature: self.some([other for other in named if other != feature], 0.17)
            for feature in named
        }
        implicit = []
        for dep, optional in lines.items():
            if optional and ((name in made.selected and implicit) or self.chance(0.75)):
                features[rng.choice(named)].append(f"dep:{dep}")
            elif optional:
                implicit.append(dep)
            for feature in self.some(named, 0.35):
                weak = "?" if optional and self.chance(0.5) else ""
                features[feature].append(f"{dep}{weak}/{rng.choice(made.named[dep])}")
        keys = self.claims(named)
        if self.chance(0.3):
            features["default"] = [rng.choice(named)]
        own = keys.pop(None)
        if made.globals and name in made.selected and self.chance(0.3):
            own["set-globals"] = self.setting()
        extra = {"globals": declared, "features": {k: v for k, v in keys.items() if v}}
        own |= {key: table for key, table in extra.items() if table}
        made.declared[name] = declared
        made.named[name] = list(features)
        made.features[name] = [*features, *implicit]
        made.files.append(
            package(
                name,
                keys={"metadata": {"ensign": own}},
                main="fn main() {}" if name == "app" and self.chance(0.7) else None,
                build="fn main() {}" if self.chance(0.7) else None,
                proc_macro=name == self.macro,
                features=features,
                **tables,
            )
        )


def generate(seed):
    return _Generator(seed).made


def _subsets(items):
    return [c for size in range(len(items) + 1) for c in itertools.combinations(items, size)]


def parse(args):
    """A configuration as a set of (flag, item)."""
    words = shlex.split(args)
    found = set() if "--no-default-features" in words else {("defaults", "")}
    for flag, value in itertools.pairwise(words):
        if flag in ("-p", "--features", "--globals"):
            found |= {(flag, item) for item in value.split(",")}
    return frozenset(found)


def configurations(choices):
    """Every configuration, as `parse` gives them."""
    settings = [
        _subsets(values) if choices.multi else [(), *((value,) for value in values)]
        for values in choices.globals.values()
    ]
    # Under `workspace` unification, a bare name would reach every member.
    alone = len(choices.selected) == 1 and "workspace" not in choices.flags
    for members in _subsets(choices.selected)[1:]:
        if choices.apart and len(members) > 1:
            continue
        features = [
            feature if alone else f"{member}/{feature}"
            for member in members
            for feature in choices.features[member]
            if not (alone and feature == "default")
        ]
        with_defaults = "workspace" in choices.flags or any(
            "default" in choices.features[member] for member in members
        )
        for picked, values, defaults in itertools.product(
            _subsets(features), itertools.product(*settings), [False, True][: 1 + with_defaults]
        ):
            yield frozenset(
                [("-p", member) for member in members]
                + [("--features", feature) for feature in picked]
                + [
                    ("--globals", f"{name}={value}")
                    for name, several in zip(choices.globals, values, strict=True)
                    for value in several
                ]
                + [("defaults", "")] * defaults
            )


def facts(project, choices, configuration):
    """What is true of a configuration's plan, or None if it is not valid.

    ("feature", member, name, on), ("value", global, value, on), ("built", "side:package[/feature]"),
    ("selected", member) and ("declared", global, value).
    """
    words = [] if ("defaults", "") in configuration else ["--no-default-features"]
    words += [word for item in sorted(configuration) if item[1] for word in item]
    result = project.ensign(
        "plan", choices.mode, *words, *choices.flags, "--format", "json", status=None
    )
    assert result.status in (0, 101), result
    if result.status:
        return None
    plan, found, values = result.json, set(), {}
    for unit in plan["units"]:
        name = f"{unit['side']}:{unit['name']}"
        found |= {("built", name), *(("built", f"{name}/{on}") for on in unit["features"])}
        for key, table in choices.declared[unit["name"]].items():
            found |= {("declared", key, value) for value in table["values"]}
            values.setdefault(key, set()).update(unit["globals"].get(key, []))
    for key, held in values.items():
        found |= {("value", key, value, value in held) for value in choices.globals[key]}
    # A proc macro's tests are a second root, on the target's side.
    roots = sorted((plan["units"][index] for index in plan["roots"]), key=lambda u: u["side"])
    for member, unit in {unit["name"]: unit for unit in reversed(roots)}.items():
        found.add(("selected", member))
        found |= {("feature", member, f, f in unit["features"]) for f in choices.features[member]}
    return found
