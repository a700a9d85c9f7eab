import contextlib
import os
import pty
import select
import subprocess

import pytest

from support import ENSIGN

PATIENCE = 120


@pytest.fixture
def environment(environment, tmp_path):
    """With `ensign` and `cargo-ensign` on PATH."""
    folder = tmp_path / "on-path"
    folder.mkdir()
    for name in ("ensign", "cargo-ensign"):
        (folder / name).symlink_to(ENSIGN)
    return environment | {"PATH": f"{folder}{os.pathsep}{environment['PATH']}"}


@pytest.fixture
def terminal():
    """`terminal(project, command)` gives all that it shows. `keys` are typed once it has `prompt`."""

    def run(project, command, env=None, prompt="", keys=""):
        ours, theirs = pty.openpty()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
        env = project.env | {"TERM": "xterm"} | (env or {})
        shown = b""
        with subprocess.Popen(
            command, cwd=project.root, env=env, start_new_session=True, **streams
        ) as process:
            os.close(theirs)
            # Linux ends a terminal's output with an error.
            with contextlib.suppress(OSError):
                while select.select([ours], [], [], PATIENCE)[0] and (data := os.read(ours, 4096)):
                    shown += data
                    if keys and prompt.encode() in shown:
                        os.write(ours, keys.encode())
                        keys = ""
            process.kill()
        os.close(ours)
        return shown.decode()

    return run
