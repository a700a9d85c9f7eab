"""The Rust sources of a generated crate.

Each binary, example, test and benchmark prints a line `SIDE NAME@VERSION FEATURE,FEATURE` for its
own package, and one for each package beneath it that its source can be sure of having.
"""

from support.questions import WASM, WINDOWS

_FOLDERS = {"bin": "src/bin", "example": "examples", "test": "tests", "bench": "benches"}
_TRIPLES = {WINDOWS: "windows", WASM: 'target_arch = "wasm32"'}

_PRINT = """
fn print_report() {
    for line in lines("target").split(';').collect::<std::collections::BTreeSet<_>>() {
        if !line.is_empty() { println!("{}", line); }
    }
}
fn main() { print_report() }
#[test]
fn report() { print_report() }
"""
_LIBRARY = "pub fn report(side: &str) -> String { lines(side) }\n"
_PROC_MACRO = """
#[proc_macro]
pub fn report(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
    format!("{:?}", lines("host")).parse().unwrap()
}
"""
_BUILD_SCRIPT = """
fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    println!("cargo:rustc-env=BUILD_REPORT={}", lines("host"));
}
"""


def line_for(unit):
    """The line that a unit of a plan prints."""
    return f"{unit.side} {unit.name}@{unit.version} {','.join(unit.features)}"


def _feature_names(crate):
    values = {value for enables in crate.features.values() for value in enables}
    optional = {line.key for line in crate.lines if line.optional}
    return sorted({*crate.features, *(key for key in optional if f"dep:{key}" not in values)})


def _condition(crate, line):
    """A `cfg` under which the dependency is certain to be there."""
    terms = []
    if line.platform:
        is_cfg = line.platform.startswith("cfg(")
        terms.append(line.platform[4:-1] if is_cfg else _TRIPLES.get(line.platform, "unix"))
    if line.optional:
        enablers = [f for f, enables in crate.features.items() if f"dep:{line.key}" in enables]
        terms.append("any(" + ", ".join(f'feature = "{f}"' for f in enablers or [line.key]) + ")")
    return f"all({', '.join(terms)})"


def _calls(crate, tables):
    for line in crate.lines:
        call = {"lib": "report(side)", "proc-macro": "report!()"}.get(line.crate.library)
        if line.table in tables and call and line.crate is not crate:
            name = line.key.replace("-", "_")
            yield f"#[cfg({_condition(crate, line)})]\n    {{ out += &{name}::{call}; }}"


def _own_line(crate):
    yield "let mut features: Vec<&str> = Vec::new();"
    for name in _feature_names(crate):
        yield f'if cfg!(feature = "{name}") {{ features.push("{name}"); }}'
    yield f'out += &format!("{{}} {crate.name}@{crate.version} {{}};", side, features.join(","));'
    if crate.has_build_script:
        yield 'out += env!("BUILD_REPORT");'


def _source(statements, rest):
    body = "".join(f"    {statement}\n" for statement in statements)
    head = "#![allow(warnings)]\nfn lines(side: &str) -> String {\n"
    return f"{head}    let mut out = String::new();\n{body}    out\n}}\n{rest}"


def of(crate):
    """A dictionary of files, relative to the crate's folder."""
    files = {}
    if crate.library:
        rest = _PROC_MACRO if crate.library == "proc-macro" else _LIBRARY
        files["src/lib.rs"] = _source([*_own_line(crate), *_calls(crate, ["dependencies"])], rest)
    if crate.has_build_script:
        files["build.rs"] = _source(_calls(crate, ["build-dependencies"]), _BUILD_SCRIPT)
    for kind, table in crate.targets:
        tables = ["dependencies"] + (["dev-dependencies"] if kind != "bin" else [])
        text = _source([*_own_line(crate), *_calls(crate, tables)], _PRINT)
        files[f"{_FOLDERS[kind]}/{table['name']}.rs"] = "" if "crate-type" in table else text
    return files
