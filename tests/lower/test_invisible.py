"""Nothing that a user or a program sees gives the shadow away."""

import json
import re

import pytest

from support import package, workspace
from support.programs import application, subscriber

TRACES = re.compile(r"ensign--|ensign__|/shadows/|/mirrors/|ensign/tools|ENSIGN_|\.ensign")

FACTS = """
pub fn facts() -> String {
    format!("{} {} {} {}", file!(), env!("CARGO_MANIFEST_DIR"), env!("CARGO_MANIFEST_PATH"),
        include_str!("../../../note.txt"))
}
"""

DUMP = """
fn main() {
    println!("{}\\n{}", dep::facts(), std::env::current_dir().unwrap().display());
    std::env::vars().for_each(|(name, value)| println!("{name}={value}"));
}
"""


def two_members(native, **options):
    return (
        workspace("crates/*"),
        application({"path": "../dep"}, at="crates/app", main=DUMP),
        subscriber(at="crates/dep", native=native, lib=FACTS, **options),
        {"note.txt": "noted"},
    )


def test_a_program_sees_what_it_would_under_cargo(project):
    p = project(*two_members(native=False))
    options = {"cwd": "crates", "env": {"RUSTC_WRAPPER": ""}}
    lowered = p.ensign("run -p app", **options)
    plain = p.cargo("run -p app", **options)
    assert sorted(lowered.stdout.splitlines()) == sorted(plain.stdout.splitlines())
    assert lowered.stderr.splitlines()[-1] == plain.stderr.splitlines()[-1]
    assert f"Compiling dep v0.1.0 ({p.root}/crates/dep)\n" in lowered.stderr
    assert not TRACES.search(lowered.stderr)


def test_rewritten_source_keeps_its_paths(project):
    p = project(*two_members(native=True))
    result = p.ensign("run -v")
    dep = p.root / "crates/dep"
    assert result.stdout.splitlines()[0] == f"crates/dep/src/lib.rs {dep} {dep}/Cargo.toml noted"
    assert not TRACES.search(result.stderr)

    debug = p.target / "debug"
    assert not TRACES.search((debug / "app").read_bytes().decode("latin-1"))
    assert not TRACES.search((debug / "app.d").read_text())
    assert f"{dep}/src/lib.rs" in (debug / "app.d").read_text()
    assert not [path for path in debug.rglob("*") if "pin" in path.name]


def test_json_messages_are_those_of_cargo(project, registry):
    registry.publish(
        subscriber(version="1.0.0", features={"default": []}, build="fn main() {}", lib="fn f() {}")
    )
    p = project(application("1", main="fn main() { let unused = dep::SYS; }"))

    def essence(result):
        hashless = re.sub(r"-[0-9a-f]{16}", "", result.stdout)
        return sorted(hashless.replace('"fresh":true', '"fresh":false').splitlines())

    lowered = p.ensign("build --message-format json")
    assert essence(lowered) == essence(p.cargo("build --message-format json"))
    assert "   Compiling dep v1.0.0\n" in lowered.stderr


def test_messages_quote_the_native_spelling(project):
    line = '#[cfg(global::sys = "auto")] fn f() -> u8 { cfg_str!("global::sys") }'
    p = project(subscriber(at=".", native=True, lib=line))
    assert line in p.ensign("check", status=101).stderr

    result = p.ensign("check --message-format json", status=101)
    span = result.messages[0]["message"]["spans"][-1]
    assert span["file_name"] == "src/lib.rs"
    assert p.read("src/lib.rs")[span["byte_start"] : span["byte_end"]] == "u8"
    assert "global__" not in json.dumps(span["text"])


TESTS = """
/// ```
/// assert!(cfg!(global::sys = "static"));
/// assert!(std::path::Path::new("marker").exists());
/// assert_eq!(std::env::var("CARGO_MANIFEST_DIR").unwrap(), env!("CARGO_MANIFEST_DIR"));
/// ```
pub fn documented() {}

#[test]
fn in_the_real_folder() {
    assert_eq!(SYS, "static");
    assert_eq!(std::env::current_dir().unwrap().to_str().unwrap(), env!("CARGO_MANIFEST_DIR"));
    assert!(!std::env::vars().any(|(name, _)| name.starts_with("ENSIGN")));
    std::fs::write("marker", "").unwrap();
}
"""


def test_tests_and_doctests_run_in_the_real_folder(project):
    p = project(workspace("dep"), subscriber(native=True, lib=TESTS))
    result = p.ensign("test --globals sys=static")
    assert result.stdout.count("1 passed") == 2
    assert "test dep/src/lib.rs - documented (line 5) ... ok" in result.stdout
    assert (p.root / "dep/marker").exists()
    assert not TRACES.search(result.stdout + result.stderr)

    failed = p.ensign("test --lib real", status=101)
    assert "panicked at dep/src/lib.rs:" in failed.stdout


def test_documentation_follows_the_value(project):
    items = '#[cfg(global::sys = "static")] pub fn only_static() {}'
    p = project(subscriber(at=".", native=True, lib=items))
    index = p.target / "doc/dep/index.html"
    result = p.ensign("doc --globals sys=static")
    assert "only_static" in index.read_text()
    assert result.stderr.endswith(f"Generated {index}\n")
    assert p.ensign("doc --globals sys=static").compiled == []
    p.ensign("doc --globals sys=dynamic")
    assert "only_static" not in index.read_text()


def test_the_lockfile_is_that_of_plain_cargo(project, registry):
    registry.publish(subscriber(version="1.0.0"))
    p = project(application("1"))
    p.cargo("generate-lockfile")
    locked = p.read("Cargo.lock")
    registry.publish(subscriber(version="1.0.1"))
    result = p.ensign("check --locked --globals sys=static")
    assert "dep v1.0.0" in result.stderr
    assert "Locking" not in result.stderr
    assert p.read("Cargo.lock") == locked
    assert sorted(path.name for path in p.root.iterdir()) == [
        "Cargo.lock",
        "Cargo.toml",
        "src",
        "target",
    ]


@pytest.mark.parametrize("mode", ["selected", "workspace"])
def test_cargo_does_not_say_that_it_ignores_unification(project, mode):
    p = project(package("app", at=".", main='fn main() { eprintln!("ran"); }'))
    variable = {"CARGO_RESOLVER_FEATURE_UNIFICATION": mode}
    assert "warning" not in p.ensign("check", env=variable).stderr
    config = {"resolver": {"feature-unification": mode, "unify-dev": False}}
    result = p.write({".cargo/config.toml": config}).ensign("run")
    assert "warning" not in result.stderr
    assert result.stderr.endswith("     Running `target/debug/app`\nran\n")


def test_what_is_left_out_of_the_shadow_draws_no_warning(project, registry):
    registry.publish(package("patched", version="1.0.0"))
    registry.publish(
        package("far", version="1.0.0", target={"cfg(windows)": {"dependencies": {"patched": "1"}}})
    )
    root = """
        [patch.crates-io]
        patched = { path = "patched" }
        [profile.dev.package.other]
        opt-level = 1
    """
    tool = {"name": "tool", "path": "src/main.rs", "required-features": ["extra/x"]}
    dependencies = {"extra": {"path": "../extra", "optional": True}, "far": "1"}
    p = project(
        workspace("app", "other", toml=root),
        application({"path": "../dep"}, at="app", dependencies=dependencies, bin=[tool], lib=""),
        subscriber(),
        package("extra", features={"x": []}),
        package("other"),
        package("patched", version="1.0.0"),
    )
    result = p.ensign("check -p app")
    assert result.compiled == ["app", "dep", "far"]
    assert "warning" not in result.stderr
