"""Packages whose programs print the features that they, and all beneath them, were built with."""

from support import package


def _beneath(tables, table):
    return [
        name.replace("-", "_")
        for name, line in tables.get(table, {}).items()
        if not line.get("optional")
    ]


def on(*features, **keys):
    """A dependency line, whose path `speaker` fills in."""
    return {"features": list(features), **keys}


def speaker(name, toml="", *, features=(), program=False, extra="", **tables):
    """Its words are `name[feature,feature]`, then its dependencies', then `host:` and its build dependencies'."""
    features = features if isinstance(features, dict) else dict.fromkeys(features, ())
    for table, lines in tables.items():
        if table.endswith("dependencies"):
            tables[table] = {dep: {"path": f"../{dep}", **line} for dep, line in lines.items()}
    tests = "".join(f'if cfg!(feature = "{f}") {{ on.push("{f}"); }}' for f in sorted(features))
    calls = "".join(
        f'text += " "; text += &{dep}::say();' for dep in _beneath(tables, "dependencies")
    )
    build = None
    if on_host := _beneath(tables, "build_dependencies"):
        words = ", ".join(f"{dep}::say()" for dep in on_host)
        build = f'fn main() {{ println!("cargo:rustc-env=BUILT={{}}", [{words}].join(" ")); }}'
        calls += 'text += concat!(" host: ", env!("BUILT"));'
    source = f"""#![allow(unused)]
pub fn say() -> String {{
    let mut on: Vec<&str> = Vec::new();
    {tests}
    let mut text = format!("{name}[{{}}]", on.join(","));
    {calls}
    text
}}
#[test]
fn speaks() {{ println!("\\nsaid {{}}", say()); }}
{extra}
"""
    if program:
        sources = {"main": source + 'fn main() { println!("{}", say()); }'}
    else:
        sources, toml = {"lib": source}, f"{toml}\n[lib]\ndoctest = false\n"
    return package(name, toml, build=build, features=features, **sources, **tables)


def said(result):
    """What the tests of `ensign test -- --nocapture` printed."""
    return sorted(
        line.removeprefix("said ")
        for line in result.stdout.splitlines()
        if line.startswith("said ")
    )


def output(project, program):
    """What a program that was built prints."""
    return project.run([project.target / "debug" / program]).stdout.strip()


def fresh_compilations(result):
    """The names of the targets that Cargo compiled, under `--message-format json`."""
    artifacts = [m for m in result.messages if m["reason"] == "compiler-artifact"]
    return sorted(m["target"]["name"] for m in artifacts if not m["fresh"])
