"""Members, inheritance and targets."""

import pytest

from support import ENSIGN, package, workspace
from support.questions import Question


def roots(plan):
    return sorted(unit.name for unit in plan.roots)


def test_patterns_and_exclusions_choose_the_members(reading):
    r = reading(
        workspace(
            "crates/*",
            "tools/t[0-9]",
            "deep/**/leaf",
            "./plain/",
            "skipped/kept",
            exclude=["crates/old", "skipped"],
        ),
        package("a", at="crates/a", dependencies={"old": {"path": "../old"}}),
        package("hidden", at="crates/.hidden"),
        package("old", at="crates/old", dev_dependencies={"gone": {"path": "nowhere"}}),
        package("t1", at="tools/t1"),
        package("tx", at="tools/tx"),
        package("near", at="deep/leaf"),
        package("far", at="deep/x/y/leaf"),
        package("plain", dev_dependencies={"unlisted": {"path": "../unlisted"}}),
        package("unlisted"),
        package("kept", at="skipped/kept"),
        {"crates/README.md": ""},
    )
    assert roots(r.reads()) == ["a", "far", "hidden", "kept", "near", "plain", "t1", "unlisted"]
    assert roots(r.reads(cwd="crates/a/src")) == ["a"]
    assert roots(r.reads("build --manifest-path crates/../plain/Cargo.toml")) == ["plain"]
    assert "not a member" in r.refuses(cwd="tools/tx")


def test_default_members_count_only_at_the_root(reading):
    tables = '[workspace]\nmembers = ["c/*"]\ndefault-members = ["c/[ax]"]\nexclude = ["c/x"]\n'
    r = reading(package("top", tables, at="."), *(package(n, at=f"c/{n}") for n in "abx"))
    assert roots(r.reads()) == ["a"]
    assert roots(r.reads(cwd="c/b")) == ["b"]
    assert roots(r.reads(cwd="c/x")) == ["x"]
    assert roots(r.reads("build --workspace")) == ["a", "b", "top"]


def test_a_member_outside_the_root_points_at_it(reading):
    lines = {"pointing": {"path": "../../pointing"}, "other": {"path": "../../other/lib"}}
    r = reading(
        {"root/Cargo.toml": {"workspace": {"members": ["app"], "resolver": "2"}}},
        package("app", at="root/app", dependencies=lines),
        package("pointing", keys={"workspace": "../root"}),
        {"other/Cargo.toml": '[workspace]\nmembers = ["lib"]\npackage.version = "3.0.0"'},
        package("other", at="other/lib", version={"workspace": True}),
    )
    plan = r.reads("build --workspace", cwd="pointing")
    assert (roots(plan), plan.unit("other").version) == (["app", "pointing"], "3.0.0")


@pytest.mark.parametrize(
    ("shared", "own", "features"),
    [
        ("", "", ["a", "b", "default"]),
        (", default-features = false", "", ["a", "b"]),
        (", default-features = false", ", default-features = true", ["a", "b", "default"]),
        ("", ", default-features = false", ["a", "b", "default"]),
        (", default_features = false", "", ["a", "b"]),
    ],
)
def test_a_member_adds_to_the_line_that_it_inherits(reading, shared, own, features):
    r = reading(
        workspace(
            "c/app",
            toml=f"""
            package = {{ version = "2.1.0-rc.1+x", edition = "2018", rust-version = "1.60" }}
            [workspace.dependencies]
            alias = {{ package = "dep", path = "dep", features = ["a"]{shared} }}
            """,
        ),
        {
            "c/app/src/lib.rs": "",
            "c/app/Cargo.toml": f"""
                [package]
                name = "app"
                version.workspace = true
                edition.workspace = true
                rust-version.workspace = true
                [dependencies]
                alias = {{ workspace = true, optional = true, features = ["b"]{own} }}
                """,
        },
        package("dep", features={"default": [], "a": [], "b": []}),
    )
    plan = r.reads("build -p app --features alias")
    assert (plan.unit("app").version, plan.unit("dep").features) == ("2.1.0-rc.1+x", features)


@pytest.mark.parametrize("edition", ["2015", "2021"])
def test_targets_are_found_where_cargo_finds_them(reading, edition):
    places = ["src/main.rs", "src/bin/one.rs", "src/bin/two/main.rs", "src/bin/.dot.rs"]
    places += ["src/bin/none/lib.rs", "examples/e.rs", "examples/moved.rs", "tests/t/main.rs"]
    tables = """
        autobenches = false
        [[example]]
        name = "renamed"
        path = "examples/moved.rs"
        [[test]]
        name = "t"
        required-features = ["f"]
        """
    files = dict.fromkeys([*places, "benches/b.rs"], "")
    r = reading(package("p", tables, at=".", edition=edition, files=files, features={"f": []}))
    flags = ["--bin p", "--bin one", "--bin two", "--bin none", "--bin .dot", "--example e"]
    flags += ["--example moved", "--example renamed", "--test t", "--bench b"]
    accepted = []
    for flag in flags:
        _, result, differences = r.compare(Question.parse(f"build {flag}"))
        assert not differences, flag
        accepted += [flag.split()[1]] * (result.status == 0)
    assert accepted == ["p", "one", "two", *["e"] * (edition != "2015"), "renamed"]


def test_old_spellings_are_read_as_cargo_reads_them(reading):
    r = reading(
        {
            "Cargo.toml": """
                cargo-features = ["edition2021"]
                [project]
                name = "old"
                build = "make.rs"
                [lib]
                [[bin]]
                name = "tool"
                [build_dependencies]
                helper = { path = "helper", default_features = false }
                [target.'cfg(all())'.dev_dependencies]
                typed = { path = "typed" }
                under = { path = "under" }
                """,
        },
        dict.fromkeys(["make.rs", "src/old.rs", "src/bin/main.rs"], ""),
        package("helper", features={"default": []}),
        package("typed", '[lib]\ncrate-type = ["proc-macro"]'),
        package("under", "[lib]\nproc_macro = true"),
    )
    plan = r.reads("test")
    assert plan.unit("old").version == "0.0.0"
    assert {unit.name for unit in plan.units if unit.side == "host"} == {"helper", "typed", "under"}


def test_only_members_must_have_the_targets_that_they_list(reading):
    r = reading(
        package(
            "app", '[workspace]\nexclude = ["dep"]', at=".", dependencies={"dep": {"path": "dep"}}
        ),
        package("dep", '[[bench]]\nname = "stripped"'),
    )
    assert r.reads().names == {"app", "dep"}
    assert "Cargo.toml:6" in r.refuses(cwd="dep")


def test_an_optional_path_that_nothing_turns_on_need_not_exist(reading):
    r = reading(
        package("app", at="app", dependencies={"dep": {"path": "../dep"}}),
        package("dep", dependencies={"gone": {"path": "../gone", "optional": True}}),
    )
    assert r.reads(cwd="app").names == {"app", "dep"}
    r.project.edit("app/Cargo.toml", '"../dep"', '"../dep", features = ["gone"]')
    assert "gone/Cargo.toml" in r.refuses(cwd="app")


def test_a_chain_of_ten_thousand_packages_is_planned(reading):
    count = 10_000
    files = {"Cargo.toml": '[workspace]\nresolver = "2"\nmembers = ["p0"]\n', "lib.rs": ""}
    lock = "version = 4\n"
    for i in range(count):
        manifest = f'[package]\nname = "p{i}"\n[lib]\npath = "../lib.rs"\n[features]\n'
        lock += f'[[package]]\nname = "p{i}"\nversion = "0.0.0"\n'
        if i + 1 < count:
            manifest += f'f = ["p{i + 1}/f"]\n[dependencies]\np{i + 1}.path = "../p{i + 1}"\n'
            lock += f'dependencies = ["p{i + 1}"]\n'
        files[f"p{i}/Cargo.toml"] = manifest.encode() + (b"f = []\n" if i + 1 == count else b"")
    project = reading(files, {"Cargo.lock": lock.encode()}).project
    # A small stack, so that recursion would show at a depth that a test can afford.
    limited = ["sh", "-c", 'ulimit -s 512 && exec "$@"', "sh", ENSIGN]
    result = project.run([*limited, "plan", "-p", "p0", "-F", "f", "--locked", "--format", "json"])
    assert [unit["features"] for unit in result.json["units"]] == [["f"]] * count
