"""Lockfiles of every version, and noticing exactly when Cargo would change one."""

import random
import re

import pytest

from support import package, to_toml
from support.oracle import Refusal
from support.questions import Question


@pytest.mark.parametrize(
    ("rust_version", "sign"),
    [
        ("1.40", "[metadata]"),
        ("1.50", "\nchecksum"),
        ("1.70", "version = 3"),
        ("1.85", "version = 4"),
    ],
)
def test_each_version_of_the_format(reading, registry, git_repository, rust_version, sign):
    registry.publish(*(package("dep", version=v) for v in ("1.0.0", "2.0.0")))
    repository = git_repository(package("dep", version="1.0.0"), package("tool"))
    repository.git("branch", "master")
    repository.git("branch", "a/b")
    lines = {
        "one": {"package": "dep", "version": "1"},
        "two": {"package": "dep", "version": "2"},
        "git": {"package": "dep", "git": repository.url, "branch": "master"},
        "tool": {"git": repository.url, "branch": "a/b"},
        "path": {"package": "dep", "path": "dep"},
    }
    keys = {"rust-version": rust_version}
    r = reading(
        package("app", at=".", edition="2018", keys=keys, dependencies=lines),
        package("dep", version="1.0.0"),
    )
    assert len(r.reads().find("dep")) == 4
    assert sign in r.project.read("Cargo.lock")


def test_a_missing_or_stale_lockfile_is_handed_to_cargo(reading, registry):
    registry.publish(package("dep"))
    project = reading(package("app", at=".")).project
    assert "--locked" in project.ensign("plan --locked", status=101).stderr
    assert not (project.root / "Cargo.lock").exists()
    assert project.plan().names == {"app"}
    locked = project.read("Cargo.lock")
    project.write(package("app", at=".", dev_dependencies={"dep": "0.1"}))
    assert "--locked" in project.ensign("plan --locked", status=101).stderr
    assert project.read("Cargo.lock") == locked
    assert project.plan().names == {"app"}
    assert 'name = "dep"' in project.read("Cargo.lock")
    assert (project.target / "CACHEDIR.TAG").exists()


def test_a_target_directory_that_cannot_be_written_is_no_obstacle(reading):
    r = reading(package("app", at="."), {"file": ""})
    r.reads()
    assert r.project.plan("--locked --target-dir file/target").names == {"app"}


class Edited:
    """A workspace that takes one small random edit after another."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.tables = {name: {} for name in ("a", "b", "outside", "fork")}
        self.versions = {"a": "0.1.0", "b": "0.1.0", "outside": "0.1.0", "fork": "1.0.0"}
        self.members = ["a", "b"]
        self.override = {}

    @staticmethod
    def published():
        optional = {name: {"version": "1", "optional": True} for name in ("leaf", "twig")}
        features = {"default": ["leaf"], "weak": ["twig?/x"], "x": []}
        plain = {"x": [], "weak": []}
        windows = {"cfg(windows)": {"dependencies": {"twig": "1"}}}
        return [
            package("leaf", version="1.0.0", features=plain),
            package("twig", version="1.0.0", features=plain),
            package("leaf", version="2.0.0", features=plain, target=windows),
            package("mid", version="1.0.0", features=features, dependencies=optional),
        ]

    def _line(self, name, table):
        rng = self.rng
        if name == "outside":
            line = {"path": "../../outside", "features": rng.sample(["x"], rng.randrange(2))}
        else:
            versions = ["1", "1.0.0", *(["2", ">=1"] if name == "leaf" else [])]
            line = {"version": rng.choice(versions)}
            line["features"] = rng.sample(["x", "weak"], rng.randrange(2))
        optional = table != "dev-dependencies" and rng.random() < 0.3
        return line | {"optional": optional, "default-features": rng.random() < 0.5}

    def edit(self):
        rng = self.rng
        owner, chance = rng.choice(["a", "a", "b", "outside"]), rng.random()
        table = rng.choice(["dependencies", "dependencies", "dev-dependencies"])
        lines = self.tables[owner].setdefault(table, {})
        if chance < 0.55:
            name = rng.choice([n for n in ("leaf", "mid", "mid", "outside") if n != owner])
            lines[name] = self._line(name, table)
        elif chance < 0.7 and lines:
            del lines[rng.choice(sorted(lines))]
        elif chance < 0.8:
            name = rng.choice(["a", "outside", "fork"])
            self.versions[name] = rng.choice(["1.0.0", "1.1.0", "3.0.0"])
        elif chance < 0.85:
            self.members = rng.choice([["a"], ["a", "b"]])
        else:
            line = {"path": "../fork"}
            patch = {"patch": {"crates-io": {"leaf": line}}}
            self.override = rng.choice([{}, patch, patch, {"replace": {"leaf@1.0.0": line}}])

    def files(self):
        root = {"workspace": {"members": self.members, "resolver": "2"}, **self.override}
        files = {"Cargo.toml": to_toml(root)}
        for name, tables in self.tables.items():
            optional = [n for n, line in tables.get("dependencies", {}).items() if line["optional"]]
            files |= package(
                "leaf" if name == "fork" else name,
                at=name if name in "ab" else f"../{name}",
                version=self.versions[name],
                features={"x": optional, "weak": []},
                **tables,
            )
        return files


@pytest.mark.parametrize("seed", range(3))
def test_cargo_is_asked_exactly_when_it_would_change_the_lockfile(reading, registry, seed):
    registry.publish(*Edited.published())
    state = Edited(seed)
    r = reading(state.files())
    r.project.cargo("fetch")
    outcomes = []
    for step in range(30):
        state.edit()
        before = r.project.write(state.files()).read("Cargo.lock")
        asked = r.needs_cargo()
        if r.project.cargo("fetch", status=None).status != 0:
            expected, _, differences = r.compare(Question())
            assert isinstance(expected, Refusal) and not differences, f"step {step}"
            continue
        assert asked == (r.project.read("Cargo.lock") != before), f"step {step}"
        outcomes.append(asked)
    assert set(outcomes) == {True, False}


def test_damage_that_cargo_would_mend(reading, registry):
    registry.publish(package("dep"))
    r = reading(package("app", at=".", dependencies={"dep": "0.1"}))
    r.reads()
    locked = r.project.read("Cargo.lock")
    damaged = [
        re.sub(r"checksum = .*\n", "", locked),
        locked.replace(' "dep",\n', ""),
        locked.replace(' "dep",\n', ' "dep",\n "gone",\n'),
        locked + '\n[[package]]\nname = "gone"\nversion = "1.0.0"\n',
        "",
    ]
    for text in damaged:
        r.project.write({"Cargo.lock": text.encode()})
        assert r.project.plan().names == {"app", "dep"}
        assert r.project.read("Cargo.lock") == locked
