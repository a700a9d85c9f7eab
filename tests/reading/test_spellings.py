"""Cargo's own keys, written where only ensign finds them."""

import pytest

from support import package, workspace

GLOBAL = """
    [package.metadata.ensign.globals.mode]
    values = ["a", "b"]
    default = "a"
    """
MAIN = """
    fn main() {
        #[cfg(global__mode = "b")]
        print!("{}{}", near::N, far::N);
    }
    """


@pytest.mark.parametrize("prefix", ["", "package.metadata.ensign."])
def test_dependencies_that_a_global_switches(reading, registry, prefix):
    registry.publish(package("far", lib="pub const N: u8 = 2;"))
    tables = f"""
    [{prefix}target.'cfg(global__mode = "b")'.dependencies]
    near.workspace = true
    far = "0.1"
    """
    r = reading(
        workspace("app", toml='[workspace.dependencies]\nnear.path = "near"'),
        package("app", GLOBAL + tables, main=MAIN),
        package("near", lib="pub const N: u8 = 1;"),
    )
    project = r.project
    assert project.plan("-p app").names == {"app"}
    assert project.plan("-p app --globals mode=b").names == {"app", "near", "far"}
    assert not r.needs_cargo("build -p app --globals mode=b")
    assert project.ensign("run -p app --locked --globals mode=b").stdout == "12"
    # Either way, plain Cargo finds its lockfile as it would have written it.
    project.cargo("fetch --locked")


@pytest.mark.parametrize("prefix", ["", "package.metadata.ensign."])
def test_a_features_table_lists_what_it_enables(project, prefix):
    tables = f"""
        [dependencies]
        dep = {{ path = "dep", optional = true }}
        [features]
        other = []
        [{prefix}features.json]
        enables = ["dep:dep", "other"]
        provides = ["format"]
        """
    main = 'fn main() { print!("{}", dep::N == 1 && cfg!(feature = "other")); }'
    p = project(
        package("app", tables, at=".", main=main), package("dep", lib="pub const N: u8 = 1;")
    )
    assert p.plan("--all-features").unit("app").features == ["json", "other"]
    assert p.ensign("run --features json").stdout == "true"
