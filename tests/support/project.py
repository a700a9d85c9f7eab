"""A Cargo project on disk, and the commands that a user would run in it."""

import shutil
from pathlib import Path

from support.files import write_files
from support.plan import Plan
from support.process import run, words
from support.toolchain import ENSIGN, REPOSITORY


class Project:
    """Commands take one string ("build -p app") or several arguments, and the options of `run`."""

    def __init__(self, root, env):
        self.root = Path(root)
        self.env = dict(env)

    @property
    def target(self):
        return self.root / self.env.get("CARGO_TARGET_DIR", "target")

    def write(self, *groups):
        write_files(self.root, *groups)
        return self

    def copy(self, folder):
        """Copies in a folder of the repository, such as "examples/git-tool"."""
        ignore = shutil.ignore_patterns("target")
        shutil.copytree(REPOSITORY / folder, self.root, ignore=ignore, dirs_exist_ok=True)
        return self

    def read(self, path):
        return (self.root / path).read_text()

    def edit(self, path, old, new):
        text = self.read(path)
        assert old in text, f"{old!r} is not in {path}"
        (self.root / path).write_text(text.replace(old, new))

    def run(self, command, *, cwd=".", env=None, **options):
        """Runs any program. `env` adds variables, and removes those set to None.

        It must exit with `status`: 0 unless given, and None for any.
        """
        merged = {k: str(v) for k, v in (self.env | (env or {})).items() if v is not None}
        return run(command, cwd=self.root / cwd, env=merged, **options)

    def ensign(self, *args, **options):
        return self.run([ENSIGN, *words(args)], **options)

    def cargo(self, *args, **options):
        return self.run(["cargo", *words(args)], **options)

    def plan(self, *args, **options):
        return Plan(self.run([ENSIGN, "plan", *words(args), "--format", "json"], **options).json)
