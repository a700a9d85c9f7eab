"""The keys that declare a global, in both spellings."""

import pytest

from support import package, sibling, workspace
from support.questions import WINDOWS
from support.subscribers import TLS, library, program, refusal, values


@pytest.fixture
def subscriber(project):
    def create(toml, root="", **tables):
        members = workspace("app", "net", toml=root)
        return project(members, program("app", "", "net"), package("net", toml, **tables))

    return create


@pytest.mark.parametrize(
    ("keys", "valid", "invalid"),
    [
        ('values.enum = ["a", "b-c"]', ["a", "b-c"], ["c", "A"]),
        ("values.bool = true", ["true", "false"], ["yes", "1"]),
        ('values.range = "8-23"', ["8", "23"], ["7", "24", "08", "x"]),
        ('values.range = "-5--1"', ["-5", "-1"], ["0"]),
        ('values = { enum = ["auto"], range = "1-4" }', ["auto", "4"], ["5"]),
        ('values.path = "a::B"', ["std::alloc::System", "Map<A,B>"], ["a b", "1", "a;b"]),
        ("values.expr = true", ["1 + 2", "f(1,2)", '"a,b"'], ["1; 2", "f(", "1 // x"]),
        ("values.any = true", ["what ever"], []),
    ],
)
def test_value_sets(subscriber, keys, valid, invalid):
    p = subscriber(f"[globals.g]\n{keys}\n")
    for value in valid:
        assert p.plan("-p", "app", "--globals", f"g={value}").unit("net").globals == {"g": [value]}
    for value in invalid:
        p.ensign("plan", "-p", "app", "--globals", f"g={value}", status=101)


def test_verbose_notes_a_value_that_only_any_lets_through(subscriber):
    p = subscriber('[globals.g]\nvalues = { enum = ["a"], any = true }\n')
    assert "values.any" in p.ensign("plan -v --globals g=b").stderr
    assert "values.any" not in p.ensign("plan -v --globals g=a").stderr
    assert "values.any" not in p.ensign("plan --globals g=b").stderr


def test_a_default_missing_from_the_values_counts_as_one(subscriber):
    p = subscriber('[globals.g]\nvalues = ["a"]\ndefault = "auto"\n')
    assert "net/Cargo.toml:7" in p.ensign("plan").stderr
    assert values(p, "--globals g=auto") == values(p) == ["auto"]


def test_a_target_table_gives_a_default(subscriber):
    p = subscriber(TLS + "[target.'cfg(windows)'.globals.tls]\ndefault = \"none\"\n")
    assert (values(p), values(p, f"--target {WINDOWS}")) == (["native"], ["none"])
    both = p.plan(f"--target {WINDOWS} --target wasm32-unknown-unknown")
    assert sorted(unit.globals["tls"] for unit in both.find("net")) == [["native"], ["none"]]


@pytest.mark.parametrize("there", ["workspace", "workspace.metadata.ensign"])
@pytest.mark.parametrize("here", ["", "package.metadata.ensign."])
def test_inheritance_in_either_spelling(subscriber, there, here):
    declaration = TLS.replace("[globals", f"[{there}.globals")
    p = subscriber(f"[{here}globals.tls]\nworkspace = true\n", root=declaration)
    assert values(p) == ["native"]


def test_a_value_switches_features_cfgs_and_dependencies(project):
    manifest = """
        when.rustls = { features = ["fast", "ring/asm"], cfg = ["pure"] }
        [target.'cfg(pure)'.dependencies]
        extra = { path = "../extra" }
        [target.'cfg(global::tls = "native")'.dependencies]
        system = { path = "../system" }
    """
    p = project(
        workspace("app"),
        program("app", "", "net"),
        package(
            "net",
            TLS + manifest,
            features={"fast": []},
            dependencies={"ring": sibling("ring", optional=True)},
        ),
        package("ring", features={"asm": []}),
        package("extra"),
        package("system"),
    )
    assert p.plan("-p app").unit("net").dep_names == ["system"]
    plan = p.plan("-p app --globals tls=rustls")
    assert plan.unit("net").dep_names == ["extra", "ring"]
    assert (plan.unit("net").features, plan.unit("ring").features) == (["fast", "ring"], ["asm"])


def test_exclusive_drops_rival_requests_and_what_they_alone_bring(project):
    declaration = """
        [globals.provider]
        values = ["a", "b"]
        default = "a"
        exclusive = true
        when.a.features = ["a", "inner/a"]
        when.b.features = ["b", "inner/b"]
    """
    p = project(
        workspace("app"),
        program(
            "app",
            dependencies={
                "net": sibling("net", features=["b"]),
                "inner": sibling("inner", features=["b"]),
            },
        ),
        package(
            "net",
            declaration,
            features={"default": ["wants-b"], "wants-b": ["b"], "a": [], "b": ["dep:heavy"]},
            dependencies={"heavy": sibling("heavy", optional=True), "inner": sibling("inner")},
        ),
        package("heavy"),
        package("inner", features={"a": [], "b": []}),
    )
    plan = p.plan("-p app")
    assert plan.unit("net").features == ["a", "default", "wants-b"]
    assert (plan.unit("inner").features, "heavy" in plan.names) == (["a"], False)
    warnings = p.ensign("plan -p app").stderr
    assert warnings.count("warning: `provider=a` overrules the request of `app`") == 2
    assert warnings.count("warning") == 2


@pytest.mark.parametrize(
    ("toml", "words", "line"),
    [
        ("[globals.g]\ndescription = 'x'", "has no values", 5),
        ("[globals.'a b']\nvalues = ['a']", "not a valid name", 5),
        ("[globals.g]\nvalues = ['a b']", "not a valid value", 6),
        ("[globals.g]\nvalues = ['a', 'a']", "listed twice", 6),
        ("[globals.g]\nvalues = 'a'", "must be an array", 6),
        ("[globals.g]\nvalues.range = '9-1'", "is empty", 6),
        ("[globals.g]\nvalues.range = '1..9'", "not a range", 6),
        ("[globals.g]\nvalues = ['a']\ndefault = ['a', 'a']", "one value at a time", 7),
        ("[globals.g]\nvalues = ['a']\nscope = 'host'", "scope", 7),
        ("[globals.g]\nvalues = ['aaa']\nwhen.aab.cfg = ['x']", "did you mean `aaa`", 7),
        ("[globals.g]\nvalues = ['a']\nwhen.a.features = ['x']", "not have the feature `x`", 7),
        ("[globals.g]\nvalues = ['a']\nwhen.a.cfg = ['x y']", "not a valid cfg", 7),
        ("[globals.g]\nvalues = ['a']\nwhen.a.env = { 'A=B' = 'c' }", "name for a variable", 7),
        ("[globals.g]\nworkspace = true", "to inherit", 5),
        ("[globals.g]\nworkspace = true\ndefault = 'a'", "cannot stand beside", 7),
        ("[globals.a-b]\nvalues = ['a']\n[globals.a_b]\nvalues = ['a']", "declared twice", 7),
        ("[target.'cfg(unix)'.globals.g]\ndefault = 'a'", "is not declared", 5),
        ("[target.'cfg(global::g = \"a\")'.dependencies]\nx.path = '../x'", "not declare", 5),
        (
            TLS + "[target.'cfg(global__tls = \"rustl\")'.dependencies]\nx.path = '../x'",
            "rustls",
            8,
        ),
        ("set-globals = { g = 1.5 }", "a string, an integer or a boolean", 5),
        ("set-globals.workspace = true", "to inherit", 5),
    ],
)
def test_a_faulty_declaration_is_named_with_its_line(subscriber, toml, words, line):
    message = refusal(subscriber(toml + "\n").write(library("x")))
    assert words in message
    assert f"net/Cargo.toml:{line}:" in message


def test_misplaced_and_misspelt_keys_are_warned_of(subscriber):
    keys = TLS + "exclusiv = true\n[package.metadata.ensign]\ncatalog = false\n"
    p = subscriber(keys, root='set-globals = { tls = "none" }\n')
    message = p.ensign("plan").stderr
    assert "did you mean `exclusive`" in message
    assert "counts only in the workspace's root" in message
    assert "no member inherits" in message
