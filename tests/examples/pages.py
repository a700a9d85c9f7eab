"""Tries the code blocks of a Markdown page on copies of the examples.

After its language, a block's opening fence says where the block belongs:

    ```toml catalog/log.toml       it is quoted from that file of the repository
    ```toml +backend/Cargo.toml    it is added to that example's file, which is created if need be
    ```console backend             its commands run there, and print the lines that follow them

In what is printed, `...` stands for any text. Each `##` section starts afresh. A folder that is no
example is an empty program, and a `console` block that names none runs in the example that its
section is named after.
"""

import re
import shlex
from dataclasses import dataclass

from support import ENSIGN, REPOSITORY, package

_BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list

    def __str__(self):
        return re.sub(r"\W+", "-", self.title.lower())


def sections(page):
    parts = (REPOSITORY / page).read_text().split("\n## ")[1:]
    found = [Section(part.partition("\n")[0], _BLOCK.findall(part)) for part in parts]
    return [section for section in found if section.blocks]


def _add(p, path, text):
    """Keys of `[package]` join that table; all else goes at the end."""
    old = p.read(path) if (p.root / path).exists() else ""
    keys = re.match(r"\[package\]\n(?:.+\n)*", text)
    if keys:
        old, text = old.replace("[package]\n", keys[0]), text[keys.end() :]
    p.write({path: f"{old}\n{text}"})


def _run(p, command, expected):
    program, *args = shlex.split(command)
    fails = re.search(r"^error", expected, re.MULTILINE)
    program = {"ensign": ENSIGN}.get(program, program)
    result = p.run([program, *args], status=101 if fails else 0)
    assert "warning" in expected or "warning" not in result.stderr, str(result)
    printed = iter((result.stderr + result.stdout).splitlines())
    for line in expected.splitlines():
        pattern = ".*".join(map(re.escape, line.split("...")))
        found = line == "..." or any(re.fullmatch(pattern, text.rstrip()) for text in printed)
        assert found, f"{line!r} is missing: {result}"


def try_section(project, section):
    projects = {}

    def open_project(name):
        if name not in projects:
            p = projects[name] = project(at=name)
            # The examples' packages share names, and the pages name paths under `target`.
            p.env.pop("CARGO_TARGET_DIR", None)
            if (REPOSITORY / "examples" / name).is_dir():
                p.copy(f"examples/{name}")
            else:
                p.write(package("app", at=".", main="fn main() {}"))
        return projects[name]

    for language, place, text in section.blocks:
        if language == "console":
            for command, expected in _COMMAND.findall(text):
                _run(open_project(place or section.title), command, expected)
        elif place.startswith("+"):
            name, _, path = place[1:].partition("/")
            _add(open_project(name), path, text)
        else:
            assert text in (REPOSITORY / place).read_text()
