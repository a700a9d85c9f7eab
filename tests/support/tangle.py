"""A seeded generator of tangled workspaces.

    tangle = Tangle(seed)
    registry.publish(*tangle.published())
    p = project(tangle.files())

Each `Crate` may be changed before that. The sources compile: `tangle_sources.py` says what the
programs print.
"""

import posixpath
import random
import re
from dataclasses import dataclass, field

from support import tangle_sources
from support.questions import WASM, WINDOWS
from support.toolchain import host

NORMAL, BUILD, DEV = "dependencies", "build-dependencies", "dev-dependencies"

_CFGS = (
    "unix",
    "windows",
    "not(windows)",
    'target_os = "none"',
    'any(target_arch = "wasm32", target_os = "linux")',
    'all(target_pointer_width = "32", not(target_family = "wasm"))',
    'target_has_atomic = "64"',
    "debug_assertions",
    "tangled",
    "not(tangled)",
    'flavor = "sour"',
    "any()",
)


@dataclass(eq=False)
class Crate:
    name: str
    version: str
    origin: str  # member, outside (a path that is no member), registry or patch
    folder: str
    edition: str
    library: str | None  # lib, proc-macro or cdylib
    has_build_script: bool
    features: dict
    lines: list = field(default_factory=list)
    targets: list = field(default_factory=list)  # (kind, the target's table)
    keys: dict = field(default_factory=dict)  # further keys of [package]
    tables: dict = field(default_factory=dict)  # further tables of the manifest

    @property
    def comes_from_registry(self):
        return self.origin in ("registry", "patch")


@dataclass
class Line:
    """One line of a dependency table. `options` are its keys, but for the source."""

    key: str
    crate: Crate
    table: str
    platform: str | None
    options: dict

    @property
    def optional(self):
        return self.options.get("optional", False)


class Tangle:
    """With `faults`, a few workspaces hold something that Cargo refuses once it is in use."""

    def __init__(self, seed, *, faults=False):
        self._rng = random.Random(seed)
        self._faults = faults and self._chance(0.25)
        self.crates = []
        self.workspace = {"dependencies": {}, "package": {"version": "0.1.0"}}
        self._add_crates()
        for index, crate in enumerate(self.crates):
            self._add_dependencies(crate, self.crates[:index])
            self._fill_features(crate)
            self._add_targets(crate)
        self._describe_workspace()
        self.config = self._choose_config()

    @property
    def members(self):
        return [crate for crate in self.crates if crate.origin == "member"]

    def published(self):
        """The packages that the default registry must hold."""
        return [self._files_of(c) for c in self.crates if c.comes_from_registry]

    def files(self):
        files = {"Cargo.toml": {}}
        for crate in self.crates:
            if crate.origin != "registry":
                files |= self._files_of(crate)
        files["Cargo.toml"] |= {"workspace": self.workspace}
        patches = {
            f"{crate.name}-{crate.version[0]}": {"path": crate.folder, "package": crate.name}
            for crate in self.crates
            if crate.origin == "patch"
        }
        if patches:
            files["Cargo.toml"] |= {"patch": {"crates-io": patches}}
        return files | ({".cargo/config.toml": self.config} if self.config else {})

    def edit(self):
        """Makes one change to a local manifest, of the kinds that people make, and names it."""
        rng = self._rng
        crate = rng.choice([crate for crate in self.crates if not crate.comes_from_registry])
        earlier = self.crates[: self.crates.index(crate)]
        line = rng.choice(crate.lines) if crate.lines else None
        kind = rng.choice(["add", "remove", "features", "defaults", "table", "list", "version"])
        if kind == "version":
            crate.keys["version"] = f"0.{rng.randrange(10)}.0"
        elif kind == "add" or line is None:
            self._add_line(crate, rng.choice(earlier), rng.choice([NORMAL, BUILD, DEV]))
        elif kind == "remove":
            crate.lines = [other for other in crate.lines if other.key != line.key]
            for enables in crate.features.values():
                enables[:] = [item for item in enables if line.key not in re.split("[:?/]", item)]
        elif kind == "features":
            line.options["features"] = self._some(line.crate.features, 0.5)
        elif kind == "defaults":
            line.options["default-features"] = not line.options.get("default-features", True)
        elif kind == "table" and line.table == DEV:
            line.table = NORMAL if line.crate in earlier else DEV
        else:
            crate.features[rng.choice([*crate.features])].append(self._dependency_feature(crate))
        return f"{kind} in {crate.name}"

    def _chance(self, probability):
        return self._rng.random() < probability

    def _some(self, items, probability):
        return [item for item in items if self._chance(probability)]

    def _add_crate(self, name, version, origin, folder):
        rng = self._rng
        weights = [14, 4, 0.5, 1.5] if origin == "member" else [14, 4, 0, 0]
        library = rng.choices(["lib", "proc-macro", "cdylib", None], weights)[0]
        names = ["a", *self._some(["b", "c", "default"], 0.75)]
        edition = rng.choice(["2018", "2021", "2021", "2024"])
        features = {name: [] for name in names}
        crate = Crate(name, version, origin, folder, edition, library, self._chance(0.4), features)
        if crate.has_build_script and self._chance(0.2):
            crate.keys["links"] = f"{name}-{version}"
        if self._faults and origin == "outside" and self._chance(0.3):
            crate.keys["rust-version"] = "1.999"
        self.crates.append(crate)

    def _add_crates(self):
        """They come in an order in which each may depend on those before it."""
        rng = self._rng
        for index in range(rng.randint(1, 4)):
            for version in ["1.2.0", *self._some(["2.0.1"], 0.4)]:
                origin = "patch" if self._chance(0.1) else "registry"
                self._add_crate(f"reg{index}", version, origin, f"outside/reg{index}-{version}")
        count = rng.randint(3, 8)
        root = rng.randrange(count) if self._chance(0.45) else None
        for index in range(count):
            if index not in (root, count - 1) and self._chance(0.2):
                self._add_crate(f"out-{index}", "0.3.0", "outside", f"outside/out-{index}")
            else:
                folder = "." if index == root else f"crates/m{index}"
                self._add_crate(f"m{index}", "0.1.0", "member", folder)

    def _add_dependencies(self, crate, earlier):
        rng = self._rng
        for _ in range(rng.randint(1, 7 if crate.origin == "member" else 3)):
            table = rng.choices([NORMAL, BUILD, DEV], [6, 2, 2])[0]
            # A dev-dependency may close a cycle, or name its own package.
            candidates = self.crates if table == DEV and crate.origin == "member" else earlier
            if crate.lines and self._chance(0.25):
                candidates = [line.crate for line in crate.lines if line.crate in candidates]
            if candidates:
                self._add_line(crate, rng.choice(candidates), table)

    def _key_for(self, crate, dep, table):
        known = [line.key for line in crate.lines if line.crate is dep]
        if known:
            # Cargo refuses one package under two names, but only once both are in use.
            again = self._faults and self._chance(0.03)
            return f"{dep.name}-again{dep.version[0]}" if again else known[0]
        rivals = [line for line in crate.lines if line.key == dep.name]
        if self._chance(0.15) or any((r.table == BUILD) == (table == BUILD) for r in rivals):
            return f"{dep.name}-v{dep.version[0]}"
        return dep.name

    def _add_line(self, crate, dep, table):
        rng = self._rng
        key = self._key_for(crate, dep, table)
        platform = None
        if self._chance(0.3):
            triple = rng.choice([host(), WINDOWS, WASM])
            platform = triple if self._chance(0.2) else f"cfg({rng.choice(_CFGS)})"
        for line in crate.lines:
            same_scope = line.key == key and (line.table == BUILD) == (table == BUILD)
            same_table = (line.table, line.platform) == (table, platform)
            if same_scope and (same_table or line.crate is not dep):
                return
        options = {}
        if features := self._some(dep.features, 0.25):
            options["features"] = features
        if self._chance(0.5):
            options["default-features"] = self._chance(0.15)
        if table != DEV and self._chance(0.4):
            options["optional"] = True
        line = Line(key, dep, table, platform, options)
        if crate.origin == "member" and self._chance(0.25):
            self._inherit(crate, line)
        crate.lines.append(line)

    def _inherit(self, crate, line):
        source = self._source(line, ".")
        fresh = source | {"features": self._some(line.crate.features, 0.2)}
        if self._chance(0.5):
            fresh["default-features"] = self._chance(0.2)
        shared = self.workspace["dependencies"].setdefault(line.key, fresh)
        if source.items() <= shared.items():
            line.options["workspace"] = True
            # Edition 2024 refuses to turn inherited defaults off; earlier ones ignore the wish.
            if crate.edition == "2024" and shared.get("default-features", True):
                line.options.pop("default-features", None)

    def _dependency_feature(self, crate):
        """`dep/f` or `dep?/f`, for a feature that every package under that name has."""
        key = self._rng.choice(crate.lines).key
        lines = [line for line in crate.lines if line.key == key]
        shared = [f for f in lines[0].crate.features if all(f in x.crate.features for x in lines)]
        weak = any(line.optional for line in lines) and self._chance(0.5)
        return f"{key}{'?' if weak else ''}/{self._rng.choice(shared)}"

    def _fill_features(self, crate):
        rng, features = self._rng, crate.features
        named, implicit = list(features), []
        for key in sorted({line.key for line in crate.lines if line.optional}):
            style = rng.choice(["implicit", "implicit", "hidden", "same name", "unrelated"])
            if style == "implicit":
                implicit.append(key)
                continue
            if style != "hidden":
                features[key] = []
            features[key if style == "same name" else rng.choice(named)].append(f"dep:{key}")
        for name, enables in features.items():
            enables += self._some([f for f in [*features, *implicit] if f != name], 0.15)
            for _ in range(rng.randint(0, 2) if crate.lines else 0):
                enables.append(self._dependency_feature(crate))

    def _add_targets(self, crate):
        rng = self._rng
        if crate.library:
            switches = dict.fromkeys(self._some(["test", "doctest", "bench", "doc"], 0.08), False)
            kind = {"proc-macro": {"proc-macro": True}, "cdylib": {"crate-type": ["cdylib"]}}
            crate.tables["lib"] = kind.get(crate.library, {}) | switches
        if crate.origin != "member":
            return
        kinds = ["bin"] if crate.library is None else []
        for kind in kinds + self._some(["bin", "bin", "example", "test", "bench"], 0.35):
            table = {"name": f"{crate.name}-{kind}{len(crate.targets)}"}
            if self._chance(0.35):
                own = not crate.lines or self._chance(0.7)
                wanted = rng.choice([*crate.features]) if own else self._dependency_feature(crate)
                table["required-features"] = [wanted.replace("?", "")]
            if self._chance(0.15):
                table[rng.choice(["test", "bench", "doc"])] = self._chance(0.5)
            if kind == "example" and self._chance(0.2):
                table["crate-type"] = [rng.choice(["lib", "proc-macro"])]
            crate.targets.append((kind, table))
        binaries = [table["name"] for kind, table in crate.targets if kind == "bin"]
        if binaries and self._chance(0.3):
            crate.keys["default-run"] = rng.choice(binaries)

    def _describe_workspace(self):
        rng = self._rng
        folders = [crate.folder for crate in self.members]
        listed = [folder for folder in folders if folder != "."]
        self.workspace["members"] = ["crates/*"] if listed and self._chance(0.4) else listed
        self.workspace["exclude"] = ["outside"]
        self.workspace["resolver"] = rng.choice([None, "1", "2", "2", "3"])
        if self._chance(0.3):
            self.workspace["default-members"] = rng.sample(folders, rng.randint(1, len(folders)))
        for crate in self._some(self.members, 0.3):
            crate.keys["version"] = {"workspace": True}

    def _choose_config(self):
        roll = self._rng.random()
        if roll < 0.1:
            return {"build": {"rustflags": ["--cfg", "tangled"]}}
        if roll < 0.2:
            return {"target": {"cfg(unix)": {"rustflags": ["--cfg", 'flavor="sour"']}}}
        return {}

    @staticmethod
    def _source(line, folder):
        dep = line.crate
        if dep.comes_from_registry:
            source = {"version": dep.version[0]}
        else:
            source = {"path": posixpath.relpath(f"/{dep.folder}", f"/{folder}")}
        return source | ({} if line.key == dep.name else {"package": dep.name})

    def _files_of(self, crate):
        head = {"name": crate.name, "version": crate.version, "edition": crate.edition}
        manifest = {"package": head | crate.keys, "features": crate.features}
        for line in crate.lines:
            parent = manifest
            if line.platform:
                parent = manifest.setdefault("target", {}).setdefault(line.platform, {})
            source = {} if "workspace" in line.options else self._source(line, crate.folder)
            parent.setdefault(line.table, {})[line.key] = source | line.options
        for kind, table in crate.targets:
            if len(table) > 1:  # The others are left for Cargo to discover.
                manifest.setdefault(kind, []).append(table)
        files = {"Cargo.toml": manifest | crate.tables} | tangle_sources.of(crate)
        return {posixpath.normpath(f"{crate.folder}/{name}"): text for name, text in files.items()}
