"""Running a program and looking at what it did."""

import contextlib
import json
import os
import re
import shlex
import signal
import subprocess
from dataclasses import dataclass

_SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|\.[ch]:\d+:\d+: runtime error: ")
_PROGRESS = re.compile(r"^ *(?:Compiling|Checking|Documenting) (\S+) v", re.MULTILINE)


@dataclass(frozen=True)
class Result:
    command: list
    status: int
    stdout: str
    stderr: str

    @property
    def compiled(self):
        """The sorted names in Cargo's Compiling, Checking and Documenting lines."""
        return sorted(_PROGRESS.findall(self.stderr))

    @property
    def json(self):
        return json.loads(self.stdout)

    @property
    def messages(self):
        """The objects that `--message-format json` printed."""
        return [json.loads(line) for line in self.stdout.splitlines() if line.startswith("{")]

    def __str__(self):
        return (
            f"`{shlex.join(self.command)}` exited with {self.status}\n"
            f"--- stdout\n{self.stdout}--- stderr\n{self.stderr}"
        )


def words(args):
    """A lone string is split as a shell would split it; several are one argument each."""
    if len(args) == 1 and isinstance(args[0], str):
        return shlex.split(args[0])
    return [str(arg) for arg in args]


def run(command, *, cwd, env, status=0, stdin="", timeout=600):
    """Runs `command`, which must exit with `status` (None: any).

    A sanitizer's report, a signal or running out of time always fails.
    """
    command = [str(word) for word in command]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=cwd, env=env, process_group=0, **pipes) as process:
        try:
            output = process.communicate(stdin.encode(), timeout)
        except BaseException:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            raise
    result = Result(command, process.returncode, *(o.decode(errors="replace") for o in output))
    assert not _SANITIZER_REPORT.search(result.stderr), f"sanitizer report: {result}"
    assert result.status >= 0, f"killed by a signal: {result}"
    assert status in (None, result.status), f"expected status {status}: {result}"
    return result
