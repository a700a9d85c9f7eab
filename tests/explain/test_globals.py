"""`ensign globals`, and bare `--globals`."""

import re

from support import package, sibling, workspace


def subscribers(p, args="", **options):
    found = p.ensign(f"globals --format json {args}", **options).json["globals"]
    return {(g["name"], s["name"], s["side"]): s for g in found for s in g["subscribers"]}


def test_it_lists_each_global_and_bare_globals_builds_nothing(shop):
    text = shop.ensign("globals").stdout
    assert text.startswith("sys: How to link the C library\n  values: static, dynamic\n")
    assert re.search(r"db-sys v0.1.0 +dynamic +from .*default.*\(db-sys/Cargo.toml:\d+\)", text)
    for args in ("build --globals", "test some_name --globals", "run --globals -p app"):
        result = shop.ensign(args)
        assert (result.stdout, result.compiled) == (text, [])
    assert "no package" in shop.ensign("globals -p tool").stdout
    assert "`build`" in shop.ensign("globals biuld", status=101).stderr


def test_it_says_who_chose(shop):
    def chosen(args="", **env):
        entry = subscribers(shop, args, env=env)["sys", "db-sys", "target"]
        assert entry["values"] == ["static", "dynamic"]
        return entry["current"], entry["level"], entry["place"]["file"]

    assert chosen() == (["dynamic"], "default", "db-sys/Cargo.toml")
    shop.edit("store/Cargo.toml", "[package]\n", '[package]\npropose-globals.sys = "static"\n')
    assert chosen() == (["static"], "proposal", "store/Cargo.toml")
    shop.edit("app/Cargo.toml", "[package]\n", '[package]\nset-globals.sys = "dynamic"\n')
    assert chosen() == (["dynamic"], "root", "app/Cargo.toml")
    shop.write({".cargo/config.toml": {"globals": {"sys": "static"}}})
    assert chosen() == (["static"], "config", ".cargo/config.toml")
    assert chosen(ENSIGN_GLOBALS="sys=dynamic")[:2] == (["dynamic"], "environment")
    assert chosen("--globals sys=dynamic")[:2] == (["dynamic"], "command-line")


def test_it_works_before_a_value_is_chosen_and_in_a_conflict(rivals):
    rivals.write(
        package(
            "new",
            '[globals.size]\nvalues.range = "8-10"\n',
            dependencies={"vm": sibling("vm", "v2")},
        ),
        workspace(
            "app", toml="[workspace.metadata.ensign.overlay.vm]\nglobals.jit.values.bool = true\n"
        ),
    )
    rivals.ensign("plan", status=101)
    found = subscribers(rivals)
    size, jit = found["size", "new", "target"], found["jit", "vm", "target"]
    assert (size["current"], size["values"], size["chosen_by"]) == ([], ["8", "9", "10"], None)
    assert (jit["current"], jit["declared_by"]) == ([], "overlay")
    assert re.search(
        r"new v0.1.0 +not set +a build needs a value", rivals.ensign("check --globals").stdout
    )


def test_subscribers_with_other_values_or_sides_have_their_own_rows(project):
    def subscriber(name, values):
        text = f'[globals.io]\ndescription = "one\\nline \\u001b[31m"\nvalues = {values}\ndefault = "{values[0]}"\n'
        return package(name, text)

    p = project(
        workspace("app"),
        package(
            "app",
            build="fn main() {}",
            dependencies={"a": sibling("a"), "b": sibling("b")},
            build_dependencies={"a": sibling("a")},
        ),
        subscriber("a", ["poll", "uring"]),
        subscriber("b", ["select"]),
    )
    lines = p.ensign("globals --globals target:io=uring").stdout.splitlines()
    assert lines[0] == "io: one line \\u{1b}[31m"
    assert [re.split(r"  +", line.strip())[:2] for line in lines[1:]] == [
        ["values: poll, uring"],
        ["a v0.1.0", "uring"],
        ["a v0.1.0 (host)", "poll"],
        ["values: select"],
        ["b v0.1.0", "select"],
    ]
