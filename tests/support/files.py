"""Projects as dictionaries from a relative path to the file's contents."""

import json
import re
import textwrap
from pathlib import Path, PurePosixPath


def _string(text):
    return json.dumps(text, ensure_ascii=False)


def _key(name):
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _string(name)


def _value(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    return _string(str(value) if isinstance(value, Path) else value)


def _is_table_array(value):
    return isinstance(value, list) and value and all(isinstance(item, dict) for item in value)


def _table_lines(table, path):
    inline = bool(path) and path[-1].endswith("dependencies")
    own, nested = [], []
    for name, value in table.items():
        header = ".".join(map(_key, (*path, name)))
        if isinstance(value, dict) and not inline:
            lines = _table_lines(value, (*path, name))
            only_subtables = lines[:1] == [""]
            nested += lines if only_subtables else ["", f"[{header}]", *lines]
        elif _is_table_array(value):
            for item in value:
                nested += ["", f"[[{header}]]", *_table_lines(item, (*path, name))]
        elif value is not None:
            own.append(f"{_key(name)} = {_value(value)}")
    return own + nested


def to_toml(table):
    """TOML as people write it, with one dependency a line. Keys set to None are left out."""
    return "\n".join(_table_lines(table, ())).lstrip("\n") + "\n"


def _dashed(tables):
    return {name.replace("_", "-"): value for name, value in tables.items()}


def _dedent(text):
    return textwrap.dedent(text).removeprefix("\n")


def package(
    name,
    toml="",
    *,
    version="0.1.0",
    edition="2021",
    at=None,
    lib=None,
    main=None,
    build=None,
    proc_macro=False,
    keys=None,
    files=None,
    **tables,
):
    """The files of a package, in the folder `at` (by default, its name).

    `toml` is text that continues the `[package]` table and may open others; `keys` are further
    keys of `[package]`; any other keyword is a table, as in `dev_dependencies={...}`.
    `lib`, `main` and `build` are sources; with no `main`, there is an empty library.
    """
    if proc_macro:
        tables["lib"] = {"proc-macro": True}
    head = {"name": name, "version": version, "edition": edition, **(keys or {})}
    manifest = to_toml({"package": head}) + _dedent(toml)
    if tables:
        manifest += "\n" + to_toml(_dashed(tables))
    if lib is None and main is None:
        lib = ""
    sources = {"Cargo.toml": manifest, "src/lib.rs": lib, "src/main.rs": main, "build.rs": build}
    folder = PurePosixPath(name if at is None else at)
    everything = sources | (files or {})
    return {str(folder / path): text for path, text in everything.items() if text is not None}


def workspace(*members, toml="", resolver="2", **keys):
    """A virtual manifest. `toml` continues the `[workspace]` table."""
    table = {"members": list(members), "resolver": resolver, **_dashed(keys)}
    return {"Cargo.toml": to_toml({"workspace": table}) + _dedent(toml)}


def write_files(root, *groups):
    """Writes dictionaries of files. Text is dedented, a dict becomes TOML, bytes stay as given."""
    for group in groups:
        for name, contents in group.items():
            path = Path(root) / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(contents, dict):
                contents = to_toml(contents)
            path.write_bytes(_dedent(contents).encode() if isinstance(contents, str) else contents)


def sibling(name, *features, **keys):
    """A dependency on the package in the folder `name`, beside the dependent's own."""
    return {"path": f"../{name}", **({"features": features} if features else {}), **_dashed(keys)}
