"""On a terminal, and under signals, ensign behaves as Cargo does."""

import contextlib
import os
import pty
import re
import signal
import subprocess
import termios

import pytest

from support import ENSIGN
from support.programs import application, subscriber

SLEEP = "std::thread::sleep(std::time::Duration::from_secs(60));"


def _log_in(terminal):
    # A shell starts background jobs with SIGINT ignored, and the tests may be one.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.login_tty(terminal)


class Terminal:
    """Runs ensign in the foreground of a terminal of its own."""

    def __init__(self, p, *args):
        self.fd, slave = pty.openpty()
        termios.tcsetwinsize(slave, (24, 100))
        self.process = subprocess.Popen(
            [ENSIGN, *args],
            cwd=p.root,
            env=p.env | {"TERM": "xterm"},
            preexec_fn=lambda: _log_in(slave),
            pass_fds=[slave],
        )
        os.close(slave)
        self.text = ""

    def read(self, until=None):
        """Without `until`, reads until every process has let go of the terminal."""
        with contextlib.suppress(OSError):
            while not (until and until in self.text) and (data := os.read(self.fd, 4096)):
                self.text += data.decode(errors="replace")
        assert not until or until in self.text, self.text
        return self.text

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        os.close(self.fd)


def test_progress_colours_and_the_order_of_lines(project):
    test = """
        #[test] fn on_a_terminal() {
            assert!(std::io::IsTerminal::is_terminal(&std::io::stderr()));
            assert!(std::fs::read_link("/dev/fd/2").ok() == std::fs::read_link("/dev/fd/1").ok());
        }
    """
    slow = "fn main() { std::thread::sleep(std::time::Duration::from_millis(700)); }"
    p = project(subscriber(at=".", lib=test, build=slow))
    with Terminal(p, "test") as terminal:
        text = terminal.read()
        assert terminal.process.wait() == 0, text
    assert re.search(r"Building\x1b\[0m \[[ =>]+\] \d+/\d+", text)
    assert "\r\r\n" not in text
    steps = re.findall(r"Compiling|Finished|Running|running \d|Doc-tests", text)
    assert steps == ["Compiling", "Finished", "Running", "running 1", "Doc-tests", "running 0"]


@pytest.mark.parametrize("stage", ["build", "run"])
def test_ctrl_c_ends_everything(project, stage):
    waits = f'fn main() {{ std::fs::write("/dev/tty", "waiting").unwrap(); {SLEEP} }}'
    options = {"build": waits} if stage == "build" else {"main": waits}
    with Terminal(project(application(**options), subscriber()), "run") as terminal:
        terminal.read(until="waiting")
        os.write(terminal.fd, b"\x03")
        terminal.read()
        assert terminal.process.wait() == -signal.SIGINT


def test_a_program_has_the_streams_and_gives_the_status(project):
    main = """fn main() {
        eprint!("{} ensign--pin", std::io::read_to_string(std::io::stdin()).unwrap());
        std::process::exit(7);
    }"""
    p = project(application(main=main), subscriber())
    assert p.ensign("run -q", stdin="typed", status=7).stderr == "typed ensign--pin"


def test_a_signal_that_is_ignored_stays_so_for_tests(project):
    lib = """
        #[test] fn hangs_up() {
            let pid = std::process::id().to_string();
            let kill = std::process::Command::new("sh").args(["-c", "kill -HUP $0", &pid]).status();
            assert!(kill.unwrap().success());
        }
    """
    p = project(subscriber(at=".", lib=lib))
    assert "1 passed" in p.run(["nohup", ENSIGN, "test", "--lib"]).stdout
    assert "SIGHUP" in p.ensign("test --lib", status=101).stderr
