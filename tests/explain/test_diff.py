"""`ensign diff`."""

import itertools
import re
import shlex
import shutil

import pytest


def diff(p, before, after):
    return p.ensign("diff", before, after, "--format", "json").json


def names(entries):
    return sorted(entry["name"] for entry in entries)


def test_a_value_changes_its_subscriber_and_rebuilds_what_is_above(shop):
    found = diff(shop, "-p app", "-p app --globals sys=static")
    assert (names(found["added"]), names(found["removed"])) == (["vendored"], [])
    (changed,) = found["changed"]
    assert [(d["kind"], d["name"]) for d in changed["gained"]] == [
        ("global", "sys"),
        ("feature", "bundled"),
        ("dependency", "vendored"),
    ]
    assert (changed["before"]["globals"], changed["globals"]) == (
        {"sys": ["dynamic"]},
        {"sys": ["static"]},
    )

    text = shop.ensign("diff", "-p app", "-p app --globals sys=static").stdout
    assert "~ db-sys v0.1.0\n    - `sys=dynamic`" in text
    assert "    + `sys=static`, from the command line\n" in text
    assert text.endswith("app v0.1.0, store v0.1.0\nthe second plan rebuilds 4 units out of 7\n")


def test_it_names_the_line_that_brings_a_feature(shop):
    text = shop.ensign("diff", "-p app", "--workspace").stdout
    assert re.search(
        r"~ text v0.1.0\n    \+ the feature `fast`: .*`tool`.* \(tool/Cargo.toml:\d+\)\n", text
    )
    assert "- tool v0.1.0" in shop.ensign("diff", "--workspace", "-p app").stdout
    assert (
        "app/Cargo.toml"
        in shop.ensign("diff", "-v", "-p app", "-p app --globals sys=static").stdout
    )


def test_the_units_that_it_counts_are_those_that_cargo_then_compiles(shop):
    """Nothing that a step needs was built by a step before the last."""
    steps = [
        "check -p app",
        "check -p app --globals sys=static",
        "check --workspace --globals sys=static",
        "check --workspace --globals sys=static -F color",
        "check --workspace --globals sys=static -F color --all-targets",
        "check -p tool --release",
        "build -p tool --release",
    ]
    shop.ensign(steps[0])
    for before, after in itertools.pairwise(steps):
        found = diff(shop, before, after)
        assert names(found["rebuilt"]) == shop.ensign(*shlex.split(after)).compiled, after
        assert found["rebuilds"] == len(found["rebuilt"]) > 0


def test_checking_in_the_test_profile_compiles_the_tests(shop):
    shop.ensign("check -p tool")
    found = diff(shop, "check -p tool", "check -p tool --profile test")
    assert (
        names(found["rebuilt"]) == shop.ensign("check -p tool --profile test").compiled == ["tool"]
    )


def test_equal_plans_and_plans_with_conflicts_exit_with_0(shop):
    assert shop.ensign("diff", "", "build --workspace").stdout.startswith(
        "the plans are the same\n"
    )
    assert diff(shop, "--workspace --unify workspace", "-p app --unify workspace")["rebuilds"] == 0
    assert "profile: dev -> release\n" in shop.ensign("diff", "--offline", "", "--release").stdout


def test_it_compares_a_plan_that_has_a_conflict(rivals):
    assert names(diff(rivals, "-p old", "-p app")["changed"]) == ["vm"]


def test_it_compares_two_checkouts(shop):
    shutil.copytree(shop.root, shop.root.parent / "next")
    shop.edit("../next/text/Cargo.toml", "0.1.0", "0.2.0")
    text = shop.ensign(
        "diff", "--manifest-path=Cargo.toml", "--manifest-path=../next/Cargo.toml"
    ).stdout
    assert re.search(r"~ text v0.2.0\n    - text v0.1.0 .*\n    \+ text v0.2.0 ", text)
    assert "db-sys" not in text and text.endswith("rebuilds 6 units out of 7\n")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["-p app"], "takes two plans"),
        (["-p", "app", "-p", "tool"], "quote each"),
        (["", "-p nothing"], "in the plan for `-p nothing`"),
        (["", "--globals sys=statc"], "`static`"),
        (["--relase", ""], "--release"),
        (["", "-F 'color"], "quote is left open"),
    ],
)
def test_bad_arguments_are_refused(shop, args, words):
    assert words in shop.ensign("diff", *args, status=101).stderr
