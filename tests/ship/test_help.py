"""`--help`, the manual pages, colours and verbosity."""

import re
import shlex

import pytest

from support import package


@pytest.fixture
def helps(project):
    """The help of each command in the overview."""
    p = project()
    listing = p.ensign("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    names = re.findall(r"^  (\S+)", listing, re.MULTILINE)
    assert {"build", "plan", "prove", "matrix"} <= set(names)
    return {name: p.ensign(name, "--help").stdout for name in names}


def flags_of(text):
    return set(re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", text, re.MULTILINE))


def test_each_command_has_help_with_an_example_that_fits_it(helps):
    for name, text in helps.items():
        assert f"Usage: ensign {name} " in text
        assert max(map(len, text.splitlines())) <= 100, text
        example = shlex.split(text.split("Example:\n")[1])
        assert example[:2] == ["ensign", name]
        own = example[: example.index("--")] if "--" in example else example
        if "are passed on" not in text:
            assert {word for word in own if word.startswith("--")} <= flags_of(text), text


def test_help_points_only_to_commands_that_cargo_has(project, helps):
    known = re.findall(r"^ +(\S+)", project().cargo("--list").stdout, re.MULTILINE)
    named = re.findall(r"`cargo help (\S+)`", "".join(helps.values()))
    assert "update" in named
    assert set(named) <= {*known, "clippy", "fmt"}


def test_the_manual_has_a_clean_page_for_each_command_with_all_its_flags(project, helps):
    p = project()
    p.ensign("manual man/man1")
    pages = sorted(path.name for path in (p.root / "man/man1").iterdir())
    assert pages == sorted(["ensign.1", *(f"ensign-{name}.1" for name in helps)])
    result = p.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", *pages], cwd="man/man1")
    assert result.stderr == ""
    assert "ensign matrix --run 'clippy -- -D warnings'" in result.stdout
    for name, text in helps.items():
        page = p.read(f"man/man1/ensign-{name}.1").replace("\\-", "-")
        assert all(flag in page for flag in flags_of(text))
    assert "failed to write" in p.ensign("manual man/man1/ensign.1/x", status=101).stderr


def test_colours_follow_the_terminal_the_flag_and_no_color(project, terminal):
    p = project(package("app", at="."))
    wrong = "plan --features nope"
    assert "\033[" not in p.ensign(wrong, status=101).stderr
    assert "\033[" in p.ensign(f"{wrong} --color always", env={"NO_COLOR": 1}, status=101).stderr
    assert "\033[" in p.ensign(wrong, env={"CARGO_TERM_COLOR": "always"}, status=101).stderr
    for command in (wrong, "check", "prove"):
        words = ["ensign", *command.split()]
        assert "\033[1m" in terminal(p, words)
        assert "\033[1m" not in terminal(p, words, env={"NO_COLOR": "1"})
        assert "\033[1m" not in terminal(p, [*words, "--color", "never"])


def test_quiet_and_verbose_reach_ensign_and_cargo(project):
    p = project(package("app", '[globals.size]\nvalues.any = true\ndefault = "s"', at="."))
    loud = p.ensign("check -v --globals size=odd").stderr
    assert "Running `" in loud
    assert "note: " in loud
    assert "note: " not in p.ensign("check --globals size=odd").stderr
    assert p.ensign("-q check").stderr == ""
    assert p.ensign("prove --quiet").stderr == ""
