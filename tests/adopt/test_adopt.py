"""`ensign adopt` finds guards, and what it declares refuses what they refuse."""

import itertools
import json
import random
import re
import tomllib

import pytest

from support import package, workspace

FEATURES = {name: [] for name in ("a", "b", "c", "d")}


def cfg(text):
    """`all(a, not(b))`, with single letters standing for features."""
    return re.sub(r"\b([a-d])\b", r'feature = "\1"', text)


def guard(text):
    return f'#[cfg({cfg(text)})]\ncompile_error!("refused");\n'


def rules(result):
    """The one package's capabilities, as "a b", "a b <- c" (required by c) or "a b <- *"."""
    (found,) = result.json["packages"]
    return sorted(
        " <- ".join(
            filter(None, [" ".join(c["providers"]), "*" * c["required"], *c["required_by"]])
        )
        for c in found["capabilities"]
    )


RIVALS = guard("all(a, b)")
SOURCES = {
    "pairs make a group": (guard("any(all(a, b), all(b, c))") + guard("all(c, a)"), {}, ["a b c"]),
    "a chain does not": (RIVALS + guard("all(b, c)"), {}, ["a b", "b c"]),
    "exactly one": (guard("not(any(a, b))") + RIVALS, {}, ["a b <- *"]),
    "a backend for a feature": (guard("all(c, not(a), not(b))") + RIVALS, {}, ["a b <- c"]),
    "a prerequisite": (guard("all(a, not(b))"), {}, ["b <- a"]),
    "spared for documentation": (guard("all(a, b, not(docsrs))"), {}, ["a b"]),
    "on every platform": (guard("all(a, b, unix)") + guard("all(a, b, not(unix))"), {}, ["a b"]),
    "around a module": (
        f"#[cfg({cfg('a')})] pub mod outer;",
        {
            "src/outer.rs": 'mod inline { #[path = "x.rs"] mod deep; }',
            "src/outer/inline/x.rs": f'#![cfg({cfg("b")})]\ninclude!("../y.in");',
            "src/outer/y.in": 'fn f<T, U>() { ::core::compile_error! { "no" } }',
            "src/unused.rs": guard("all(c, d)"),
        },
        ["a b"],
    ),
    "in the build script": ("", {"build.rs": RIVALS + "fn main() {}"}, ["a b"]),
    "cfg_if": (
        cfg(
            "cfg_if::cfg_if! { if #[cfg(all(a, not(b)))] {} else if #[cfg(all(b, not(a)))] {}"
            ' else { compile_error!("one"); } }'
        ),
        {},
        ["a b <- *"],
    ),
    "cfg_select": (
        cfg('cfg_select! { not(a) => {} not(b) => f(), _ => compile_error!("both"), }'),
        {},
        ["a b"],
    ),
    "a listing macro": ('exactly_one_of!("a", "b", "c");', {}, ["a b c <- *"]),
    "no guards": (
        f'/* {RIVALS} */ const S: &str = r#"{RIVALS}"#; macro_rules! m {{ () => {{ {RIVALS} }} }}'
        f"#[cfg(test)] mod tests {{ {RIVALS} }} fn f() {{ quote! {{ {RIVALS} }} }}"
        '#[path = "lib.rs"] mod again;',
        {"tests/t.rs": RIVALS},
        [],
    ),
}


@pytest.mark.parametrize(("lib", "files", "expected"), SOURCES.values(), ids=SOURCES)
def test_guards_become_capabilities(project, lib, files, expected):
    p = project(package("app", at=".", lib=lib, files=files, features=FEATURES))
    result = p.ensign("adopt --format json")
    assert rules(result) == expected
    guards = result.json["packages"][0]["guards"]
    assert [found["replaced"] for found in guards] == [True] * max(len(guards), len(expected) > 0)
    assert not (p.root / "Cargo.lock").exists()


def test_capabilities_are_named_after_their_providers(project):
    groups = {
        "tls": ["native-tls", "rustls_tls"],
        "lua": ["lua54", "luajit"],
        "stm32f": ["stm32f401", "stm32f405"],
        "tls-x-or-tls-y": ["tls_x", "tls_y"],
        "choice": ["north", "south", "east", "west"],
    }
    lib = "".join(f"none_or_one_of!{json.dumps(group)};" for group in groups.values())
    features = {name: [] for group in groups.values() for name in group}
    p = project(package("app", at=".", lib=lib, features=features))
    found = p.ensign("adopt --format json").json["packages"][0]["capabilities"]
    assert {c["name"]: c["providers"] for c in found} == groups


def test_an_alias_is_no_provider(project):
    lib = guard("any(all(a, b), all(a, c))")
    p = project(package("app", at=".", lib=lib, features=FEATURES | {"c": ["b"]}))
    assert rules(p.ensign("adopt --format json")) == ["a b"]


@pytest.mark.parametrize(
    ("lib", "obstacle"),
    [
        (guard('all(a, b, target_os = "none")'), 'it also depends on `target_os="none"`'),
        (f"only_sometimes! {{ {RIVALS} }}", "it also depends on `only_sometimes!`"),
        (guard("not(any(a, b))"), "it asks for at least one of `a`, `b`"),
        (guard("all(a, b, c)"), "it refuses `a`, `b`, `c` only all together"),
        (guard("a"), "it refuses `a` outright"),
    ],
)
def test_a_guard_that_cannot_be_replaced_is_shown(project, lib, obstacle):
    result = project(package("app", at=".", lib=lib, features=FEATURES)).ensign("adopt")
    assert result.stdout == ""
    assert "src/lib.rs:2:1" in result.stderr
    assert obstacle in result.stderr


def random_condition(rng):
    names = rng.sample("abcd", rng.choice([2, 2, 2, 3]))
    return {name: rng.random() < 0.7 for name in names}


@pytest.mark.parametrize("seed", range(12))
def test_the_declarations_refuse_what_the_replaced_guards_do_and_no_more(project, seed):
    rng = random.Random(seed)
    conditions = [random_condition(rng) for _ in range(rng.randint(2, 4))]
    lib = "".join(
        guard(f"all({', '.join(n if on else f'not({n})' for n, on in condition.items())})")
        for condition in conditions
    )
    p = project(package("app", at=".", lib=lib, features=FEATURES))
    guards = p.ensign("adopt --write --format json").json["packages"][0]["guards"]
    for switches in itertools.product([False, True], repeat=4):
        state = dict(zip("abcd", switches, strict=True))
        firing = [g for g, c in zip(guards, conditions, strict=True) if c.items() <= state.items()]
        chosen = ",".join(name for name in state if state[name])
        refused = p.ensign("plan", "--features", chosen, status=None).status != 0
        assert any(g["replaced"] for g in firing) <= refused <= bool(firing), chosen


HEAD = '# café\n[package]\nname   = "app"  # aligned\nedition = "2021"\n'
TAIL = "\n[features]\na = []\nb = []\n\n[dependencies] # last"
NEW_LINES = 'a.provides = ["a-or-b"]\nb.provides = ["a-or-b"]\n'
MANIFESTS = {
    "a new table": (
        HEAD + TAIL,
        HEAD + TAIL + "\n\n[package.metadata.ensign.features]\n" + NEW_LINES,
    ),
    "a table that is there": (
        HEAD + "[package.metadata.ensign.features]\n# mine\n" + TAIL,
        HEAD + "[package.metadata.ensign.features]\n" + NEW_LINES + "# mine\n" + TAIL,
    ),
    "dotted keys": (
        HEAD + "metadata.ensign.features.a.provides = [\n  'x', # mine\n]\n" + TAIL,
        HEAD + "metadata.ensign.features.a.provides = [\n  'x', \"a-or-b\", # mine\n]\n"
        'metadata.ensign.features.b.provides = ["a-or-b"]\n' + TAIL,
    ),
    "an inline table": (
        HEAD + "metadata = { mine = 1 }\n" + TAIL,
        HEAD + 'metadata = { mine = 1, ensign.features.a.provides = ["a-or-b"], '
        'ensign.features.b.provides = ["a-or-b"] }\n' + TAIL,
    ),
}


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize(("before", "after"), MANIFESTS.values(), ids=MANIFESTS)
def test_write_keeps_the_formatting(project, before, after, windows):
    def saved(text):
        return ("\ufeff" + text.replace("\n", "\r\n") if windows else text).encode()

    p = project({"real.toml": saved(before), "src/lib.rs": RIVALS})
    manifest = p.root / "Cargo.toml"
    manifest.symlink_to("real.toml")
    assert tomllib.loads(p.ensign("adopt").stdout)["package"]["metadata"]["ensign"]["features"]
    assert manifest.read_bytes() == saved(before)
    p.ensign("adopt --write")
    assert "nothing to add" in p.ensign("adopt --write").stderr
    assert manifest.read_bytes() == saved(after)
    assert manifest.is_symlink()
    assert "warning" not in p.cargo("tree").stderr
    assert "a-or-b" in p.ensign("plan --all-features", status=101).stderr


def test_members_are_selected_by_place_and_by_name(project):
    members = [package(name, lib=RIVALS, features=FEATURES) for name in ("one", "two")]
    p = project(workspace("one", "two", default_members=["one"]), *members)

    def names(args, **options):
        found = p.ensign(f"adopt --format json {args}", **options).json["packages"]
        return [entry["name"] for entry in found]

    assert names("") == ["one", "two"]
    assert names("", cwd="two") == names("two two") == names("-p 't*'") == ["two"]
    assert "did you mean `two`?" in p.ensign("adopt twoo", status=101).stderr


@pytest.mark.parametrize("root", ["package", "workspace"])
def test_a_dependency_gets_an_overlay(project, registry, root):
    for version in ("1.2.0", "2.0.0"):
        registry.publish(package("dep", version=version, lib=RIVALS, features=FEATURES))
    dependencies = {"dep": "1", "newer": {"package": "dep", "version": "2"}}
    toml = "[workspace]\n" if root == "workspace" else ""
    p = project(package("app", toml, at=".", dependencies=dependencies))
    assert "`dep@1.2.0`, `dep@2.0.0`" in p.ensign("adopt dep", status=101).stderr
    p.ensign("adopt dep@1 --write")
    written = p.read("Cargo.toml")
    assert (
        tomllib.loads(written)[root]["metadata"]["ensign"]["overlay"]["dep"]["version"] == "1.2.0"
    )
    assert "a-or-b" in p.ensign("plan --features dep/a,dep/b", status=101).stderr
    assert p.ensign("adopt -p dep@1").stdout == ""

    header = f"[{root}.metadata.ensign.overlay.dep]"
    assert f"[{header}]" in p.ensign("adopt dep@2 --write", status=101).stderr
    assert p.read("Cargo.toml") == written
    p.edit("Cargo.toml", header, f"[{header}]")
    p.ensign("adopt dep@2 --write")
    for name in dependencies:
        assert "a-or-b" in p.ensign(f"plan --features {name}/a,{name}/b", status=101).stderr


@pytest.mark.real_crates
def test_the_groups_of_log_and_rkyv(project):
    dependencies = {
        "log": "=0.4.28",
        "rkyv": {"version": "=0.8.18", "default-features": False},
        "old": {"package": "rkyv", "version": "=0.7.46"},
    }
    p = project(package("app", at=".", dependencies=dependencies))
    log, rkyv, old = p.ensign("adopt log rkyv@0.8 rkyv@0.7 --format json").json["packages"]

    def groups(found):
        return {c["name"]: (set(c["providers"]), c["required"]) for c in found["capabilities"]}

    levels = {f"max_level_{level}" for level in ("off", "error", "warn", "info", "debug", "trace")}
    assert groups(log) == {
        "max-level": (levels, False),
        "release-max-level": ({f"release_{level}" for level in levels}, False),
    }
    assert groups(rkyv) == {
        "pointer-width": ({f"pointer_width_{bits}" for bits in (16, 32, 64)}, False),
        "endian": ({"little_endian", "big_endian"}, False),
        "aligned-or-unaligned": ({"aligned", "unaligned"}, False),
    }
    assert groups(old)["size"] == ({"size_16", "size_32", "size_64"}, True)
