"""Small subscribers whose programs print what they were compiled with."""

from support.files import package

DECLARATION = """
[package.metadata.ensign.globals.sys]
values = ["static", "dynamic", "auto"]
default = "auto"
"""

NATIVE_DECLARATION = DECLARATION.replace("package.metadata.ensign.", "")

SYS = """
pub const SYS: &str = if cfg!(global__sys = "static") { "static" }
    else if cfg!(global__sys = "dynamic") { "dynamic" }
    else if cfg!(global__sys = "auto") { "auto" } else { "unset" };
"""

NATIVE_SYS = SYS.replace("global__", "global::")

PRINT_SYS = 'fn main() { println!("{}", dep::SYS); }'


def subscriber(name="dep", toml="", *, lib="", native=False, **options):
    """A library whose `SYS` is its value of the global `sys`."""
    declaration, source = (NATIVE_DECLARATION, NATIVE_SYS) if native else (DECLARATION, SYS)
    return package(name, declaration + toml, lib=source + lib, **options)


def application(line=None, toml="", *, main=PRINT_SYS, dependencies=None, **options):
    """The root package `app`. It depends on `dep` through `line`, and prints `dep::SYS`."""
    dependencies = {"dep": line or {"path": "dep"}, **(dependencies or {})}
    return package("app", toml, **{"at": ".", **options}, main=main, dependencies=dependencies)
