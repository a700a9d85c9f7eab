"""Small packages for the tests of globals and capabilities."""

from support.files import package, sibling

TLS = """
[globals.tls]
values = ["native", "rustls", "none"]
default = "native"
"""


def uses(*names):
    return {name: sibling(name) for name in names}


def program(name, toml="", *names, **tables):
    return package(name, toml, main="fn main() {}", **({"dependencies": uses(*names)} | tables))


def library(name, toml="", *names, **tables):
    return package(name, toml, **({"dependencies": uses(*names)} | tables))


def values(project, args="-p app", name="net", side=None, **options):
    """The planned values of a subscriber that has one global."""
    (found,) = project.plan(args, **options).unit(name, side).globals.values()
    return found


def refusal(project, args="-p app", **options):
    return project.ensign(f"plan {args}", status=101, **options).stderr
