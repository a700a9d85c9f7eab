"""What a subscriber's build script sees, and what it may say."""

import pytest

from support.programs import application, subscriber

EFFECTS = """
when.static.cfg = ["bundled", 'flavour="a b"']
when.static.env = { ADDED = "yes", HIDDEN = false }
when.dynamic.deny-static-link = true
"""

SCRIPT = """
fn main() {
    let mut seen: Vec<_> = std::env::vars().map(|(name, value)| format!("{name}={value}")).collect();
    seen.push(format!("compiled={}", cfg!(all(global::sys = "static", bundled))));
    std::fs::write("seen.txt", seen.join("\\n")).unwrap();
    let generated = std::env::var("OUT_DIR").unwrap() + "/generated.rs";
    std::fs::write(generated, "pub const GENERATED: bool = cfg!(global::sys = \\"static\\");").unwrap();
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::warning=shown");
}
"""

LIB = """
include!(concat!(env!("OUT_DIR"), "/generated.rs"));
pub const SEEN: (bool, bool, &str, Option<&str>) =
    (GENERATED, cfg!(flavour = "a b"), env!("ADDED"), option_env!("HIDDEN"));
"""


def test_a_value_reaches_its_subscriber_and_nothing_else(project):
    main = 'fn main() { println!("{:?} {:?}", dep::SEEN, (option_env!("ADDED"), env!("HIDDEN"))); }'
    p = project(
        application({"path": "dep", "features": ["real"]}, main=main),
        subscriber(toml=EFFECTS, native=True, build=SCRIPT, lib=LIB, features={"real": []}),
    )
    env = {"HIDDEN": "outer", "CC_x86-64.odd": "kept"}
    result = p.ensign("run --globals sys=static", env=env)
    assert result.stdout == '(true, true, "yes", None) (None, "outer")\n'
    assert result.stderr.count("warning") == 1
    assert "warning: dep@0.1.0: shown" in result.stderr

    seen = dict(line.split("=", 1) for line in p.read("dep/seen.txt").splitlines())
    expected = {
        "compiled": "true",
        "CARGO_CFG_GLOBAL__SYS": "static",
        "CARGO_CFG_BUNDLED": "",
        "CARGO_CFG_FLAVOUR": "a b",
        "CARGO_CFG_FEATURE": "real",
        "CARGO_MANIFEST_DIR": str(p.root / "dep"),
        "ADDED": "yes",
        "HIDDEN": None,
        "RUSTC_WRAPPER": None,
        "CC_x86-64.odd": "kept",
    }
    assert {name: seen.get(name) for name in expected} == expected
    assert [name for name in seen if "FEATURE_" in name or "ENSIGN" in name] == [
        "CARGO_FEATURE_REAL"
    ]
    assert p.ensign("build --globals sys=static", env=env).compiled == []


def test_what_a_script_prints_is_checked(project):
    script = """fn main() {
        println!("cargo::rerun-if-env-changed=SAY");
        println!("{}", std::env::var("SAY").unwrap());
    }"""
    p = project(subscriber(at=".", toml=EFFECTS, build=script))
    for said, complaint in [
        ('cargo::rustc-cfg=global::sis="auto"', "the global `sis`, which the package does not"),
        ('cargo:rustc-cfg=global__sys="other"', "`other`, which is no value of the global `sys`"),
        ("cargo:rustc-link-lib=static=z", "links a static library, although `sys=dynamic` is set"),
    ]:
        result = p.ensign("check --globals sys=dynamic", env={"SAY": said}, status=101)
        assert complaint in result.stderr
        assert said in result.stderr
    p.ensign("check --globals sys=dynamic", env={"SAY": 'cargo::rustc-cfg=global::sys="static"'})


@pytest.mark.parametrize(
    ("broken", "place"),
    [
        ({"dep/src/more.rs": '#[cfg(global__sys = "statik")] fn f() {}'}, "dep/src/more.rs:1:"),
        ({"src/main.rs": '#[cfg(global::sys = "auto")] fn main() {}'}, "src/main.rs:1:"),
    ],
    ids=["value", "no-subscriber"],
)
def test_source_that_names_what_is_not_declared_is_an_error(project, broken, place):
    p = project(application(), subscriber(lib="mod more;"), {"dep/src/more.rs": ""}, broken)
    result = p.ensign("check", status=101)
    assert f"--> {place}" in result.stderr
    assert "\x1b" not in result.stderr


def test_source_outside_the_package_and_modules_that_a_macro_names(project):
    lib = """
        macro_rules! declare { ($name:ident) => { mod $name; pub use $name::SYS; } }
        declare!(named);
        #[path = "../../shared/up.rs"] mod up;
        include!(concat!(env!("CARGO_MANIFEST_DIR"), "/included.in"));
        pub const ALL: (bool, bool, &str) = (up::ON, INCLUDED, env!("CARGO_MANIFEST_DIR"));
    """
    p = project(
        application(main='fn main() { println!("{} {:?}", dep::SYS, dep::ALL); }'),
        subscriber(native=True, keys={"build": "../shared/build.rs"}),
        {
            "dep/src/lib.rs": lib,
            "dep/src/named.rs": 'pub const SYS: &str = cfg_str!("global::sys");',
            "dep/included.in": 'const INCLUDED: bool = cfg!(global::sys = "auto");',
            "shared/up.rs": 'pub const ON: bool = cfg!(global::sys = "auto");',
            "shared/build.rs": 'fn main() { assert!(cfg!(global::sys = "auto")); }',
        },
    )
    assert p.ensign("run").stdout == f'auto (true, true, "{p.root}/dep")\n'
    assert p.ensign("build").compiled == []
