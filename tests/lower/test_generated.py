"""Generated workspaces with globals: every program holds what the plan promised.

Each crate's `describe()` gives its features and values, and those of all beneath it: of libraries
directly, of build dependencies through the build script, and of proc macros through an expansion.
"""

import json
import random

import pytest

from support import host, package, workspace
from support.seeds import seeds

FEATURES = ["default", "f", "g"]
GLOBALS = {"x": ["a", "b", "c"], "y": ["p", "q"]}


class Crate:
    def __init__(self, chance, name, kind, place, beneath):
        self.name, self.kind, self.place = name, kind, place
        self.features = {name: [] for name in FEATURES}
        self.features["default"] += chance.sample(["f", "g"], chance.randrange(2))
        self.globals = {
            name: self._declare(chance, name) for name in GLOBALS if chance.random() < 0.45
        }
        self.tables = {}
        self.calls = {"dependencies": [], "build-dependencies": []}
        usable = [other for other in beneath if place != "registry" or other.place == place]
        for other in chance.sample(usable, min(len(usable), chance.randint(1, 3))):
            for table in chance.choice(
                [*[["dependencies"]] * 3, ["build-dependencies"], [*self.calls]]
            ):
                self._depend(chance, table, other)

    def _declare(self, chance, name):
        values = GLOBALS[name]
        declared = {"values": values, "default": chance.choice(values)}
        if name == "x" and chance.random() < 0.6:
            declared["when"] = {values[0]: {"features": ["f"]}, values[1]: {"features": ["g"]}}
            declared["exclusive"] = chance.random() < 0.5
        return declared

    def _depend(self, chance, table, other):
        folder = "../" + ("../outside/" if other.place == "outside" != self.place else "")
        line = {"version": "1"} if other.place == "registry" else {"path": folder + other.name}
        if self.place == "outside" and other.place == "member":
            line = {"path": f"../../ws/{other.name}"}
        line["default-features"] = chance.random() < 0.5
        line["features"] = chance.sample(["f", "g"], chance.randrange(2))
        parent, condition, how = self.tables, "all()", chance.random()
        if how < 0.4 and self.globals:
            name = chance.choice(list(self.globals))
            condition = f'global__{name} = "{chance.choice(GLOBALS[name])}"'
            condition = f"not({condition})" if chance.random() < 0.5 else condition
            parent = parent.setdefault("target", {}).setdefault(f"cfg({condition})", {})
        elif how > 0.7 and not any(other is known for known, _ in self.calls["dependencies"]):
            feature = chance.choice(["f", "g"])
            line["optional"], condition = True, f'feature = "{feature}"'
            self.features[feature].append(f"dep:{other.name}")
            self.features[chance.choice(FEATURES)].append(f"{other.name}?/{chance.choice('fg')}")
        parent.setdefault(table, {})[other.name] = line
        self.calls[table].append((other, condition))

    def _describe_dependencies(self, table):
        calls = "".join(
            f"#[cfg({condition})] deps.push({other.name}::describe{'!' * (other.kind == 'macro')}().to_string());\n"
            for other, condition in self.calls[table]
        )
        return f"#[allow(unused_mut)] let mut deps: Vec<String> = vec![];\n{calls}"

    def _describe(self):
        atoms = [("feature", name) for name in FEATURES]
        atoms += [(f"global__{name}", value) for name in self.globals for value in GLOBALS[name]]
        pushes = "".join(
            f'if cfg!({k} = "{v}") {{ on.push("{k.removeprefix("global__")}={v}"); }}\n'
            for k, v in atoms
        )
        return f"""fn description() -> String {{
            let mut on: Vec<&str> = vec![];
            {pushes}{self._describe_dependencies("dependencies")}
            deps.extend(option_env!("BUILT").filter(|text| !text.is_empty()).map(String::from));
            format!("[{{:?}},{{on:?}},[{{}}]]", "{self.name}", deps.join(","))
        }}"""

    def files(self, native):
        entry = {
            "lib": "pub fn describe() -> String { description() }",
            "bin": 'fn main() { println!("{}", description()); }',
            "macro": """#[proc_macro]
                pub fn describe(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
                    format!("{:?}", description()).parse().unwrap()
                }""",
        }[self.kind]
        script = f"""fn main() {{
            {self._describe_dependencies("build-dependencies")}
            println!("cargo::rustc-env=BUILT={{}}", deps.join(","));
        }}"""
        files = package(
            self.name,
            version="1.0.0",
            proc_macro=self.kind == "macro",
            keys={"metadata": {"ensign": {"globals": self.globals}}},
            features=self.features,
            build=script if self.calls["build-dependencies"] else None,
            **{"main" if self.kind == "bin" else "lib": self._describe() + entry},
            **self.tables,
        )
        native = native and self.place != "registry"
        return {
            path: text.replace("global__", "global::") if native else text
            for path, text in files.items()
        }


def generate(chance):
    crates = []
    for n in range(5):
        place = "registry" if n < 2 else chance.choice(["member", "member", "outside"])
        crates.append(
            Crate(chance, f"c{n}", "macro" if chance.random() < 0.15 else "lib", place, crates)
        )
    return crates + [Crate(chance, name, "bin", "member", crates) for name in ("one", "two")]


def promised(unit):
    on = [f"feature={name}" for name in unit.features]
    on += [f"{name}={value}" for name, values in unit.globals.items() for value in values]
    return unit.name, frozenset(on), frozenset(map(promised, unit.deps))


def found(description):
    name, on, deps = description
    return name, frozenset(on), frozenset(map(found, deps))


def ask(chance):
    flags = chance.choice([["-p", "one"], ["-p", "one", "-p", "two"], ["--workspace"]])
    flags += ["--unify", chance.choice(["selected", "workspace", "package"])]
    flags += chance.choice([[], ["--no-default-features"], ["--features", "g"]])
    flags += chance.choice([[], [], ["--unify-target-host", "auto"], ["--target", host()]])
    settings = [
        f"{side}{name}={chance.choice(values)}"
        for name, values in GLOBALS.items()
        for side in chance.choice([[], [""], ["host:"], ["host:", "target:"]])
    ]
    return flags, {"ENSIGN_GLOBALS": ",".join(settings)}


@pytest.mark.parametrize("seed", seeds(4))
def test_programs_hold_what_the_plan_promised(project, registry, seed):
    chance = random.Random(seed)
    crates = generate(chance)
    native = chance.random() < 0.5
    placed = {
        place: [crate.files(native) for crate in crates if crate.place == place]
        for place in ("registry", "outside", "member")
    }
    registry.publish(*placed["registry"])
    project(*placed["outside"], at="outside")
    members = [crate.name for crate in crates if crate.place == "member"]
    p = project(workspace(*members, resolver=chance.choice("1222")), *placed["member"])
    p.env["CARGO_PROFILE_DEV_DEBUG"] = "0"

    questions = [ask(chance) for _ in range(2)]
    for n, (flags, env) in enumerate([*questions, questions[0]]):
        plan = p.plan(*flags, env=env)
        result = p.ensign("build", "--message-format=json", *flags, env=env)
        artifacts = [m for m in result.messages if m["reason"] == "compiler-artifact"]
        assert {(m["package_id"], *m["features"]) for m in artifacts} == {
            (unit.id, *unit.features) for unit in plan.units
        }
        for program in (m for m in artifacts if m["target"]["kind"] == ["bin"]):
            described = json.loads(p.run([program["executable"]]).stdout)
            assert found(described) == promised(plan.unit(program["target"]["name"]))
        assert "unexpected_cfgs" not in result.stdout
        assert n < len(questions) or result.compiled == []
