"""What the examples show beyond the output in their README."""

import pytest

from support import ENSIGN, REPOSITORY


@pytest.mark.real_crates
def test_the_demo_links_both_ways_and_goes_back_for_nothing(project):
    output = project().run([REPOSITORY / "x", "demo"], env={"ENSIGN": ENSIGN}).stdout
    static, dynamic, again = output.split("$ ensign run")[1:]
    assert "3610a686 from zlib bundled\nshared zlib: none" in static
    assert "3610a686 from zlib 1." in dynamic
    assert "shared zlib: libz.so" in dynamic
    assert ("Compiling cc " in static, "Compiling pkg-config " in static) == (True, False)
    assert ("Compiling cc " in dynamic, "Compiling pkg-config " in dynamic) == (False, True)
    assert "from zlib bundled" in again
    assert "Compiling" not in again


@pytest.mark.real_crates
@pytest.mark.parametrize("name", [p.parent.name for p in REPOSITORY.glob("examples/*/Cargo.toml")])
def test_the_lockfile_is_current(project, name):
    assert project().copy(f"examples/{name}").plan("--locked --split").roots


@pytest.mark.parametrize(
    ("target", "backends"),
    [
        ("x86_64-unknown-linux-gnu", {"vulkan"}),
        ("x86_64-pc-windows-msvc", {"dx12", "vulkan"}),
        ("aarch64-apple-darwin", {"metal"}),
    ],
)
def test_each_platform_has_its_own_backends(project, target, backends):
    p = project().copy("examples/gpu-backends")
    plan = p.plan("--target", target)
    assert set(plan.unit("gpu").globals["gpu"]) == backends
    assert ("vulkan-loader" in plan.names) == ("vulkan" in backends)
    plan = p.plan("--target", target, "--features", "old-hardware")
    assert set(plan.unit("gpu").globals["gpu"]) == backends | {"gl"}


def test_a_size_that_is_set_too_small_names_the_library_that_needs_more(project):
    p = project().copy("examples/inline-size")
    result = p.ensign("build --release --features uuids", status=101)
    assert "uuid-text/Cargo.toml:6" in result.stderr
    assert result.compiled == []


def test_a_version_without_a_default_must_be_chosen(project):
    p = project().copy("examples/database-version")
    p.edit("Cargo.toml", 'set-globals = { postgres = "17" }\n', "")
    assert "set-globals" in p.ensign("build -p bindings", status=101).stderr


def test_the_guides_other_ways_to_choose(project):
    p = project().copy("examples/backend")
    p.edit("Cargo.toml", "[package]\n", "[package]\nset-globals.workspace = true\n")
    p.edit("Cargo.toml", "[workspace]\n", '[workspace]\nset-globals.store = ["redis", "file"]\n')
    assert p.plan().unit("store").globals == {"store": ["file"]}
    p.write({".cargo/config.toml": '[globals]\nstore = "memory"\n'})
    assert p.plan().unit("store").globals == {"store": ["memory"]}
    plan = p.plan(env={"ENSIGN_GLOBALS": "store=file"})
    assert plan.unit("store").globals == {"store": ["file"]}
