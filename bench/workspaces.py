"""The workspaces that are measured. Rewriting one leaves unchanged files untouched."""

import json
import random
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path

Line = str | Mapping[str, object]

_LISTS = Path(__file__).parent / "workspaces"

_SUBSCRIBER = """
[package.metadata.ensign.globals.buffer]
values = ["small", "large"]
default = "small"

[lints.rust]
unexpected_cfgs = { level = "warn", check-cfg = ['cfg(global__buffer, values(any()))'] }
"""


def write(path: Path, text: str) -> None:
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def _dependency(name: str, line: Line) -> str:
    if isinstance(line, str):
        return f'{name} = "{line}"\n'
    return f"{name} = {{ {', '.join(f'{k} = {json.dumps(v)}' for k, v in line.items())} }}\n"


def manifest(name: str, dependencies: Mapping[str, Line], rest: str = "") -> str:
    head = f'[package]\nname = "{name}"\nversion = "0.1.0"\nedition = "2021"\n\n[dependencies]\n'
    return head + "".join(_dependency(*item) for item in dependencies.items()) + rest


def _write_library(root: Path, name: str, dependencies: Mapping[str, Line], rest: str = "") -> None:
    write(root / name / "Cargo.toml", manifest(name, dependencies, rest))
    write(root / name / "src/lib.rs", "")


def _write_root(root: Path, members: Iterable[str]) -> None:
    # Resolver 3 keeps to versions that the installed compiler can build.
    text = f'[workspace]\nresolver = "3"\nmembers = {json.dumps(list(members))}\n'
    write(root / "Cargo.toml", text)


def _paths(names: Iterable[str]) -> dict[str, Line]:
    return {name: {"path": f"../{name}"} for name in names}


def _write_listed(root: Path, listing: str) -> list[str]:
    members = tomllib.loads((_LISTS / f"{listing}.toml").read_text())
    for name, dependencies in members.items():
        _write_library(root, name, dependencies)
    return list(members)


def write_tour(root: Path) -> list[str]:
    """Returns the members, in the order of the tour."""
    members = _write_listed(root, "tour")
    _write_root(root, members)
    return members


def write_app_source(root: Path, number: int = 0) -> None:
    """The one line of the large workspace that a benchmark edits."""
    line = f'fn main() {{ println!("{{}} {number}", buffers::SIZE); }}\n'
    write(root / "app/src/main.rs", line)


def _write_buffers(root: Path, name: str, cfg: str | None) -> None:
    """A library whose size follows a global, which its source calls `cfg`; or else is fixed."""
    size = f'if cfg!({cfg} = "large") {{ 4096 }} else {{ 64 }}' if cfg else "64"
    write(root / name / "Cargo.toml", manifest(name, {}, _SUBSCRIBER if cfg else ""))
    write(root / name / "src/lib.rs", f"pub const SIZE: usize = {size};\n")


def _write_long(root: Path, name: str, files: int, lines: int) -> None:
    function = (
        "/// Scales `value`, as step {0} of the path through this module asks.\n"
        "pub fn step_{0}(value: u64) -> u64 {{\n    value.wrapping_mul({0}).rotate_left(7)\n}}\n"
    )
    module = "".join(function.format(step) for step in range(lines // files // 4))
    write(root / name / "Cargo.toml", manifest(name, {}))
    write(root / name / "src/lib.rs", "".join(f"pub mod part_{n};\n" for n in range(files)))
    for index in range(files):
        write(root / name / f"src/part_{index}.rs", module)


def write_subscribers(root: Path) -> None:
    """A subscriber in each spelling, and a short and a long member that are none."""
    _write_long(root, "long", files=25, lines=10_000)
    _write_buffers(root, "portable", "global__buffer")
    _write_buffers(root, "native", "global::buffer")
    _write_library(root, "top", _paths(["portable", "native"]))
    _write_root(root, ["portable", "native", "top", "long"])


def write_large(root: Path, *, subscriber: bool) -> None:
    """More than 300 real crates beneath one binary.

    With `subscriber`, a member declares a global, in the spelling that plain Cargo builds too.
    """
    members = _write_listed(root, "large")
    _write_buffers(root, "buffers", "global__buffer" if subscriber else None)
    write(root / "app/Cargo.toml", manifest("app", _paths([*members, "buffers"])))
    write_app_source(root)
    _write_root(root, [*members, "buffers", "app"])


def write_generated(root: Path, size: int) -> None:
    """`size` members with up to six dependencies each, and features that they pass down."""
    rng = random.Random(size)
    names = [f"p{index}" for index in range(size)]
    for index, name in enumerate(names):
        below = rng.sample(names[:index], min(index, 6))
        dependencies: dict[str, Line] = {
            dep: {"path": f"../{dep}", "features": [rng.choice("abc")], "optional": place == 0}
            for place, dep in enumerate(below)
        }
        features = '\n[features]\ndefault = ["a"]\n'
        for feature in "abc":
            passed = [f"{dep}/{feature}" for dep in below if rng.random() < 0.4]
            features += f"{feature} = {json.dumps(passed)}\n"
        _write_library(root, name, dependencies, features)
    _write_root(root, names)


def write_exclusive_groups(root: Path, groups: int, size: int) -> None:
    """One package whose features form `groups` exclusive groups of `size`."""
    tables = "".join(
        f'\n[features.g{group}_{member}]\nprovides = ["group{group}"]\n'
        for group in range(groups)
        for member in range(size)
    )
    _write_library(root, "choices", {}, tables)
    _write_root(root, ["choices"])


def write_dependent(root: Path, crate: str, line: Line) -> None:
    """A package with one dependency, through which Cargo downloads a crate."""
    _write_library(root, "dependent", {crate: line})
    _write_root(root, ["dependent"])
