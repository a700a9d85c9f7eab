"""Questions that both Cargo and ensign can be asked about a workspace, and random ones."""

import shlex
import tomllib
from dataclasses import dataclass
from pathlib import Path

from support.toolchain import host

WINDOWS = "x86_64-pc-windows-msvc"
WASM = "wasm32-unknown-unknown"
BARE_METAL = "thumbv7em-none-eabihf"


@dataclass(frozen=True)
class Question:
    command: str = "build"
    packages: tuple = ()
    workspace: bool = False
    exclude: tuple = ()
    features: tuple = ()
    flags: tuple = ()
    mode: str = "selected"
    cwd: str = "."
    rustflags: str = ""

    @classmethod
    def parse(cls, text, **fields):
        """From a command line such as "test -p a --features x,y --unify package"."""
        command, *rest = shlex.split(text)
        lists = {"-p": [], "--exclude": [], "--features": [], "--unify": []}
        flags, words = [], iter(rest)
        for word in words:
            if word in lists and (value := next(words, None)) is not None:
                lists[word] += value.split(",")
            elif word != "--workspace":
                flags.append(word)
        packages, exclude, features, modes = map(tuple, lists.values())
        everything = "--workspace" in rest
        return cls(command, packages, everything, exclude, features, tuple(flags), *modes, **fields)

    @property
    def cargo_args(self):
        """The arguments that Cargo knows too: all but the mode."""
        args = [self.command, *(["--workspace"] if self.workspace else [])]
        for flag, values in (("-p", self.packages), ("--exclude", self.exclude)):
            args += [word for value in values for word in (flag, value)]
        if self.features:
            args += ["--features", ",".join(self.features)]
        return [*args, *self.flags]

    @property
    def args(self):
        return self.cargo_args + ([] if self.mode == "selected" else ["--unify", self.mode])

    @property
    def env(self):
        return {"RUSTFLAGS": self.rustflags} if self.rustflags else {}

    def __str__(self):
        flags = f"RUSTFLAGS={shlex.quote(self.rustflags)} " if self.rustflags else ""
        return f"cd {shlex.quote(self.cwd)}; {flags}ensign plan {shlex.join(self.args)}"


@dataclass(frozen=True)
class Member:
    name: str
    version: str
    folder: str
    features: tuple
    dependencies: dict  # the name in the manifest -> the package's name
    optional: frozenset
    targets: tuple  # (kind, name)

    @classmethod
    def from_metadata(cls, package, root):
        # Of several lines with one name, Cargo too goes by the last.
        lines = {line["rename"] or line["name"]: line for line in package["dependencies"]}.items()
        return cls(
            package["name"],
            package["version"],
            str(Path(package["manifest_path"]).parent.relative_to(root)),
            tuple(package["features"]),
            {name: line["name"] for name, line in lines},
            frozenset(name for name, line in lines if line["optional"]),
            tuple((target["kind"][0], target["name"]) for target in package["targets"]),
        )


class Survey:
    """What is in a workspace, according to Cargo."""

    def __init__(self, project):
        metadata = project.cargo("metadata --no-deps --format-version 1").json
        root = Path(metadata["workspace_root"])
        by_id = {p["id"]: Member.from_metadata(p, root) for p in metadata["packages"]}
        self.members = sorted(by_id.values(), key=lambda member: member.name)
        self.default_members = [by_id[id] for id in metadata["workspace_default_members"]]
        self.manifest = tomllib.loads((root / "Cargo.toml").read_text())
        lock = root / "Cargo.lock"
        locked = tomllib.loads(lock.read_text())["package"] if lock.exists() else []
        names = {member.name for member in self.members}
        self.others = [(p["name"], p["version"]) for p in locked if p["name"] not in names]

    def current(self, cwd):
        return next((member for member in self.members if member.folder == cwd), None)

    def selected(self, question):
        if question.workspace:
            return [member for member in self.members if member.name not in question.exclude]
        if question.packages:
            names = {spec.partition("@")[0] for spec in question.packages}
            return [member for member in self.members if member.name in names]
        return self.default_members if question.cwd == "." else [self.current(question.cwd)]

    def features_go_to_current_package(self, cwd):
        """The old meaning of `--features`: resolver 1, in a package's own folder."""
        package, shared = self.manifest.get("package", {}), self.manifest.get("workspace", {})
        if self.current(cwd) is None:
            return False
        edition = package.get("edition", "2015")
        if isinstance(edition, dict):
            edition = shared["package"]["edition"]
        implied = "1" if edition < "2021" else "2"
        return shared.get("resolver", package.get("resolver", implied)) == "1"


def _some(rng, items, most):
    return rng.sample(items, min(len(items), rng.randint(1, most)))


def _selection(rng, survey, command, mode):
    def spec(member):
        return f"{member.name}@{member.version}" if rng.random() < 0.1 else member.name

    if command == "run":
        if mode != "package" and rng.random() < 0.3:
            return {}
        runnable = [m for m in survey.members if any(kind == "bin" for kind, _ in m.targets)]
        return {"packages": (spec(rng.choice(runnable or survey.members)),)}
    roll = rng.random()
    if roll < 0.25:
        return {}
    if roll < 0.42:
        return {"workspace": True}
    if roll < 0.5:
        return {"workspace": True, "exclude": tuple(m.name for m in _some(rng, survey.members, 2))}
    specs = [spec(member) for member in _some(rng, survey.members, 3)]
    # Nightly's `workspace` mode builds nothing of a package that is no member, and says nothing.
    if roll < 0.62 and survey.others and mode == "selected":
        name, version = rng.choice(survey.others)
        specs[rng.randint(0, 1) :] = [f"{name}@{version}" if rng.random() < 0.8 else name]
    return {"packages": tuple(specs)}


def _feature(rng, survey, selected):
    member = rng.choice(selected if selected and rng.random() < 0.95 else survey.members)
    roll = rng.random()
    if roll < 0.01:
        return rng.choice(["missing", "dep:missing", f"{member.name}/missing", "a/b/c"])
    if roll < 0.25 and member.dependencies:
        name, package = rng.choice(sorted(member.dependencies.items()))
        known = next((m.features for m in survey.members if m.name == package), ())
        return f"{name}{rng.choice(['/', '/', '?/'])}{rng.choice(known or ['a', 'default'])}"
    if not member.features:
        return None
    return (f"{member.name}/" if roll < 0.5 else "") + rng.choice(member.features)


def _target_filter(rng, command, selected, mode):
    kinds = ["bin", "example"] + (["test", "bench"] if command not in ("run", "doc") else [])
    named = [(f"--{k}", name) for member in selected for k, name in member.targets if k in kinds]
    if command == "run":
        return rng.choice(named) if named and rng.random() < 0.6 else ()
    if rng.random() < 0.5:
        return ()
    choices = [("--lib",), ("--bins",), ("--examples",), *_some(rng, named, 2)]
    choices += [("--no-deps",)] if command == "doc" else [("--all-targets",)]
    choices += [] if command == "doc" else [("--tests",), ("--benches",)]
    choices += [("--doc",)] if command == "test" else []
    # A member that is planned alone could not tell which of two filters was meant for it.
    count = 2 if mode != "package" and rng.random() < 0.25 else 1
    return tuple(word for choice in rng.sample(choices, count) for word in choice)


def _platforms(rng, command):
    count = rng.choices([0, 1, 2], [5, 4, 0 if command == "run" else 1])[0]
    triples = rng.sample([host(), WINDOWS, WASM, BARE_METAL], count)
    return tuple(word for triple in triples for word in ("--target", triple))


def random_question(rng, survey):
    """Most are valid; some are ones that Cargo refuses."""
    command = rng.choices(["build", "check", "test", "bench", "doc", "run"], [6, 3, 4, 1, 2, 1])[0]
    mode = rng.choices(["selected", "workspace", "package"], [3, 1, 1])[0]
    cwd = rng.choice(survey.members).folder if rng.random() < 0.25 else "."
    selection = _selection(rng, survey, command, mode)
    selected = survey.selected(Question(cwd=cwd, **selection))
    features = [_feature(rng, survey, selected) for _ in range(rng.choice([0, 0, 1, 1, 2, 3]))]
    flags = _target_filter(rng, command, selected, mode)
    flags += _platforms(rng, command)
    flags += rng.choices([(), ("--no-default-features",), ("--all-features",)], [6, 3, 1])[0]
    if command != "bench" and rng.random() < 0.1:
        flags += rng.choice([("--release",), ("--profile", "test"), ("--profile", "bench")])
    if rng.random() < 0.3:
        flags += ("--ignore-rust-version",)
    rustflags = rng.choices(["", "--cfg tangled", '--cfg=flavor="sour"'], [8, 1, 1])[0]
    return Question(
        command,
        features=tuple(filter(None, features)),
        flags=flags,
        mode=mode,
        cwd=cwd,
        rustflags=rustflags,
        **selection,
    )
