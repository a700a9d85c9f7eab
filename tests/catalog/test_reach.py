"""Which packages the catalog speaks for, shown on small stand-ins for the real crates."""

import pytest

from catalog.published import app
from support import package, workspace

LEVELS = {f"max_level_{level}": [] for level in ("off", "warn", "debug")}
TWO_LEVELS = ["max_level_off", "max_level_debug"]
LOG = package("log", version="0.4.22", features=LEVELS)
K8S = package("k8s-openapi", version="0.26.0", features={"v1_33": [], "v1_34": []})


def test_a_member_with_a_well_known_name_is_left_alone(project):
    p = project(app({"log": {"path": "log", "features": TWO_LEVELS}}, "[workspace]\n"), LOG)
    assert "warning" not in p.ensign("plan").stderr
    assert "max-level" in p.ensign("plan --globals max-level=warn", status=101).stderr


def test_a_fork_follows_settings_and_is_never_refused(project, registry, git_repository):
    registry.publish(LOG)
    p = project(app({"log": {"version": "0.4", "features": TWO_LEVELS}}))
    p.ensign("plan", status=101)

    fork = git_repository(LOG)
    patch = f'[patch.crates-io]\nlog = {{ git = "{fork.url}" }}\n'
    p.write(app({"log": {"version": "0.4", "features": TWO_LEVELS}}, patch))
    assert "warning" not in p.ensign("plan").stderr
    assert p.plan("--globals max-level=warn").unit("log").features == ["max_level_warn"]


def test_a_namesake_without_the_features_builds(project):
    names = {"pgrx": "0.12.0", "esp-hal": "1.0.0", "mlua": "0.11.0", "flate2": "1.1.0"}
    for name, version in names.items():
        project(package(name, version=version, at="."), at=name)
    p = project(app({name: {"path": f"../{name}"} for name in names}))
    assert "warning" not in p.ensign("check").stderr


@pytest.mark.parametrize("mode", ["selected", "workspace", "package"])
def test_a_crate_that_is_not_compiled_is_not_checked(project, registry, mode):
    registry.publish(K8S)
    lacking = {"k8s-openapi": "0.26"}
    p = project(
        workspace("app", "other"),
        package(
            "app",
            main="fn main() {}",
            build_dependencies=lacking,
            dev_dependencies=lacking,
            target={"cfg(any())": {"dependencies": lacking}},
        ),
        package("other", dependencies=lacking),
    )
    assert p.plan(f"-p app --unify {mode}").names == {"app"}
    assert "k8s" in p.ensign(f"plan test -p app --unify {mode}", status=101).stderr


@pytest.mark.parametrize(
    "command", ["metadata --format-version 1", "tree", "fetch", "update", "clean", "globals"]
)
def test_commands_that_compile_nothing_still_work(project, registry, command):
    registry.publish(K8S)
    p = project(app({"k8s-openapi": "0.26"}))
    p.ensign("plan", status=101)
    p.ensign(command)


def test_a_variable_may_stand_in_for_the_kubernetes_feature(project, registry):
    registry.publish(K8S)
    p = project(app({"k8s-openapi": "0.26"}))
    assert "v1_34" in p.ensign("plan", status=101).stderr
    p.plan(env={"K8S_OPENAPI_ENABLED_VERSION": "1.34"})
    p.write({".cargo/config.toml": '[env]\nK8S_OPENAPI_ENABLED_VERSION = "1.34"\n'}).plan()


def test_a_value_that_cannot_be_had_does_not_block_the_others(project, registry):
    sources = {name: {"version": "1", "optional": True} for name in ("lua-src", "luau-src")}
    features = {"lua54": ["dep:lua-src"], "luau": ["dep:luau-src"]}
    registry.publish(
        package("lua-src", version="1.0.0"),
        package("mlua-sys", version="0.8.0", features=features, dependencies=sources),
    )
    p = project(app({"mlua-sys": "0.8"}))
    result = p.ensign("plan --globals lua=lua54")
    assert "lua-src" in result.stdout
    assert "error" not in result.stderr
    assert "luau-src" in p.ensign("plan --globals lua=luau", status=101).stderr
    assert "lua-src" in p.plan("--locked --globals lua=lua54").names
