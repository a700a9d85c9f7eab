"""What all tests share. The fixtures are in `tests/conftest.py`.

def test_a_feature_reaches_a_dependency(project):
    p = project(
        package("app", at=".", main='fn main() { println!("{}", dep::ON); }',
                dependencies={"dep": {"path": "dep", "features": ["x"]}}),
        package("dep", features={"x": []}, lib='pub const ON: bool = cfg!(feature = "x");'),
    )
    assert p.plan().unit("dep").features == ["x"]
    result = p.ensign("run")
    assert (result.stdout, result.compiled) == ("true\\n", ["app", "dep"])
    assert "nope" in p.ensign("build --features nope", status=101).stderr
"""

from support.files import package, sibling, to_toml, workspace, write_files
from support.plan import Plan, Unit
from support.process import Result, run
from support.project import Project
from support.sources import GitRepository, Registry
from support.toolchain import ENSIGN, REPOSITORY, clean_environment, host

__all__ = [
    "ENSIGN",
    "REPOSITORY",
    "GitRepository",
    "Plan",
    "Project",
    "Registry",
    "Result",
    "Unit",
    "clean_environment",
    "host",
    "package",
    "run",
    "sibling",
    "to_toml",
    "workspace",
    "write_files",
]
