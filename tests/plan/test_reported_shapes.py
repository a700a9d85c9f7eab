"""Small workspaces on which other re-implementations of Cargo's resolver went wrong.

`agree` holds the whole plan to Cargo's unit graph; the assertions say what the shape is about.
"""

import pytest

from support import package, sibling, to_toml, workspace
from support.questions import WASM, WINDOWS

LEAF = package("leaf", features={"default": ["std"], "std": [], "x": [], "y": []})


def leaf(*features, **keys):
    return {"leaf": sibling("leaf", *features, default_features=False, **keys)}


def test_a_locked_weak_dependency_is_not_built(oracle, registry):
    registry.publish(package("opt", features={"x": []}))
    optional = {"opt": {"version": "0.1", "optional": True}}
    registry.publish(package("lib", dependencies=optional, features={"x": ["opt?/x"]}))
    o = oracle(package("app", at=".", dependencies={"lib": {"version": "0.1", "features": ["x"]}}))
    assert o.agree("build").names == {"app", "lib"}
    assert 'name = "opt"' in o.project.read("Cargo.lock")


def test_a_weak_dependency_can_cause_a_links_conflict(oracle, registry):
    for version in ("1.0.0", "2.0.0"):
        keys = {"links": "native"}
        registry.publish(package("sys", version=version, keys=keys, build="", features={"x": []}))
    optional = {"sys": {"version": "1", "optional": True}}
    registry.publish(package("lib", dependencies=optional, features={"default": ["sys?/x"]}))
    o = oracle(package("app", at=".", dependencies={"lib": "0.1", "sys": "2"}))
    options = {"status": 101, "env": {"RUSTC_BOOTSTRAP": "1"}}
    assert "links" in o.project.cargo("build -Zunstable-options --unit-graph", **options).stderr
    # Two packages may share a `links` in ensign's workspaces, as long as no plan holds both.
    assert o.project.plan().unit("sys").version == "2.0.0"


@pytest.mark.parametrize("resolver", ["1", "2"])
def test_a_weak_feature_of_a_macro_that_is_optional_on_one_platform(oracle, resolver):
    tables = {
        "cfg(unix)": {"dependencies": {"mac": sibling("mac")}},
        "cfg(windows)": {"dependencies": {"mac": sibling("mac", optional=True)}},
    }
    o = oracle(
        workspace("app", "other", resolver=resolver),
        package(
            "app", target=tables, features={"w": ["mac?/x"]}, build="", build_dependencies=leaf()
        ),
        package("mac", proc_macro=True, features={"x": ["leaf/x"]}, dependencies=leaf()),
        package("other", dependencies=leaf("y")),
        LEAF,
    )
    assert o.agree("build -p app -p other --features app/w").unit("mac").features == ["x"]
    assert "mac" not in o.agree(f"build -p app --features w --target {WINDOWS}").names


def test_an_inactive_optional_dependency_leaves_its_feature_off(oracle):
    table = {"cfg(unix)": {"dependencies": leaf(optional=True)}}
    o = oracle(workspace("app"), package("app", target=table, features={"f": ["leaf/x"]}), LEAF)
    assert o.agree("build -p app --features f").unit("app").features == ["f", "leaf"]
    assert o.agree(f"build -p app --features f --target {WINDOWS}").unit("app").features == ["f"]


def test_a_feature_named_like_its_dependency(oracle):
    features = {"leaf": ["dep:leaf", "leaf/x"], "server": ["leaf/y"]}
    o = oracle(
        workspace("app"), package("app", dependencies=leaf(optional=True), features=features), LEAF
    )
    plan = o.agree("build -p app --features server")
    assert plan.unit("app").features == ["leaf", "server"]
    assert plan.unit("leaf").features == ["x", "y"]


def test_a_chain_of_optional_dependencies(oracle):
    o = oracle(
        workspace("app"),
        package("app", dependencies={"a": sibling("a", "with-b")}),
        package(
            "a", dependencies={"b": sibling("b", optional=True)}, features={"with-b": ["b/more"]}
        ),
        package("b", dependencies=leaf(optional=True), features={"more": ["dep:leaf"]}),
        LEAF,
    )
    assert o.agree("build -p app").names == {"app", "a", "b", "leaf"}


def test_a_feature_does_not_enable_a_hidden_dependency_of_its_name(oracle):
    features = {"leaf": [], "real": ["dep:leaf"]}
    o = oracle(
        workspace("app"), package("app", dependencies=leaf(optional=True), features=features), LEAF
    )
    assert o.agree("build -p app --features leaf").names == {"app"}
    assert o.agree("build -p app --features real").unit("app").features == ["real"]


@pytest.mark.parametrize(
    ("features", "versions"),
    [("id", ["0.6.0"]), ("id07", ["0.7.0"]), ("id,id07/x", ["0.6.0", "0.7.0"])],
)
def test_two_versions_of_which_one_is_renamed(oracle, registry, features, versions):
    registry.publish(*(package("id", version=v, features={"x": []}) for v in ("0.6.0", "0.7.0")))
    lines = {
        "id": {"version": "<0.7", "optional": True},
        "id07": {"version": ">=0.7", "package": "id", "optional": True},
    }
    plan = oracle(package("app", at=".", dependencies=lines)).agree(f"build --features {features}")
    assert sorted(dep.version for dep in plan.unit("app").deps) == versions


@pytest.fixture
def macro_and_runtime(oracle):
    return oracle(
        workspace("app", "mac"),
        package("app", dependencies=leaf("x") | {"mac": sibling("mac")}),
        package("mac", proc_macro=True, dependencies={"leaf": sibling("leaf")}),
        LEAF,
    )


def test_a_macro_and_a_program_keep_their_features_apart(macro_and_runtime):
    plan = macro_and_runtime.agree("build -p app")
    assert plan.unit("leaf", "target").features == ["x"]
    assert plan.unit("leaf", "host").features == ["default", "std"]


def test_a_selected_macro_reaches_both_sides(macro_and_runtime):
    plan = macro_and_runtime.agree("build -p app -p mac")
    assert plan.unit("leaf", "target").features == ["default", "std", "x"]


def test_the_host_side_matches_tables_against_the_host(oracle):
    tables = {
        "cfg(unix)": {"build-dependencies": leaf("x")},
        "cfg(windows)": {"build-dependencies": leaf("y")},
    }
    o = oracle(workspace("app"), package("app", build="", target=tables), LEAF)
    assert o.agree(f"build -p app --target {WINDOWS}").unit("leaf", "host").features == ["x"]


@pytest.mark.parametrize(("resolver", "on_unix"), [("1", ["x", "y"]), ("2", ["x"])])
@pytest.mark.parametrize("condition", ["windows", "custom"])
def test_one_dependency_in_a_plain_and_a_conditional_table(oracle, resolver, on_unix, condition):
    table = {f"cfg({condition})": {"dependencies": leaf("y")}}
    o = oracle(
        workspace("app", resolver=resolver),
        package("app", dependencies=leaf("x"), target=table),
        LEAF,
    )
    assert o.agree("build -p app").unit("leaf").features == on_unix
    both = o.agree(f"build -p app --target {WINDOWS}", rustflags="--cfg custom")
    assert both.unit("leaf").features == ["x", "y"]


def test_an_unreachable_package_asks_for_nothing(oracle):
    table = {"cfg(unix)": {"dependencies": {"native": sibling("native")}}}
    o = oracle(
        workspace("app"),
        package("app", dependencies={"shared": sibling("shared")}, target=table),
        package("native", dependencies={"shared": sibling("shared", "leaf")}),
        package("shared", dependencies=leaf(optional=True)),
        LEAF,
    )
    assert o.agree(f"build -p app --target {WASM}").names == {"app", "shared"}


@pytest.mark.parametrize(
    ("selection", "features"),
    [
        ("-p a", [["x"]]),
        ("-p a -p b", [["x", "y"]]),
        ("--bin a", [["x", "y"]]),
        ("--bin a --unify package", [["x"]]),
        ("-p a -p b --unify package", [["x"], ["y"]]),
        ("-p a --exclude b --workspace", [["default", "std", "x"]]),
        ("-p a --unify workspace", [["default", "std", "x", "y"]]),
    ],
)
def test_only_the_selection_of_packages_counts(oracle, selection, features):
    o = oracle(
        workspace("a", "b", default_members=["a", "b"]),
        package("a", main="", dependencies=leaf("x")),
        package("b", main="", dependencies=leaf("y")),
        LEAF,
    )
    assert sorted(unit.features for unit in o.agree(f"build {selection}").find("leaf")) == features


def test_package_mode_keeps_units_apart_that_differ_only_beneath(oracle):
    o = oracle(
        workspace("a", "b"),
        package("a", dependencies={"middle": sibling("middle")}),
        package("b", dependencies={"a": sibling("a")} | leaf("x")),
        package("middle", dependencies=leaf()),
        LEAF,
    )
    plan = o.agree("build -p a -p b --unify package")
    assert [len(plan.find(name)) for name in ("b", "a", "middle", "leaf")] == [1, 2, 2, 2]


@pytest.mark.parametrize(("resolver", "features"), [(None, ["x"]), ("2", [])])
def test_the_root_alone_chooses_the_resolver(oracle, resolver, features):
    app = package("app", dependencies=leaf(), dev_dependencies=leaf("x"))
    o = oracle(workspace("app", resolver=resolver), app, LEAF)
    assert o.agree("build -p app").unit("leaf").features == features


def inheriting(shared, own, edition="2021"):
    line = {"leaf": {"path": "leaf", "default-features": shared}}
    inherited = {"leaf": {"workspace": True, "default-features": own}}
    return workspace("app", dependencies=line) | package(
        "app", edition=edition, dependencies=inherited
    )


@pytest.mark.parametrize("shared", [True, False])
@pytest.mark.parametrize("own", [True, False])
def test_inherited_defaults_are_on_if_either_line_wants_them(oracle, shared, own):
    plan = oracle(inheriting(shared, own), LEAF).agree("build -p app")
    assert ("default" in plan.unit("leaf").features) == (shared or own)


def test_edition_2024_refuses_to_turn_inherited_defaults_off(oracle):
    assert "default-features" in oracle(inheriting(True, False, "2024"), LEAF).both_refuse("build")


def test_a_package_that_depends_on_itself(oracle):
    own = {"app": {"path": ".", "features": ["mock"]}}
    app = package("app", dependencies=leaf(), dev_dependencies=own, features={"mock": ["leaf/x"]})
    o = oracle(workspace("app"), app, LEAF)
    assert o.agree("build -p app").unit("leaf").features == []
    assert o.agree("test -p app").unit("leaf").features == ["x"]


def test_a_vendored_git_branch_with_a_plus_sign(oracle, git_repository):
    repository = git_repository(package("dep", at="."))
    repository.git("branch", "one+two")
    line = {"dep": {"git": repository.url, "branch": "one+two"}}
    o = oracle(package("app", at=".", dependencies=line))
    assert o.agree("build").names == {"app", "dep"}
    o.project.write({".cargo/config.toml": o.project.cargo("vendor").stdout})
    assert o.agree("build --offline").names == {"app", "dep"}


def test_custom_cfgs_do_not_reach_the_host_with_an_explicit_target(oracle):
    table = {"cfg(custom)": {"build-dependencies": leaf()}}
    o = oracle(workspace("app"), package("app", build="", target=table), LEAF)
    assert "leaf" in o.agree("build -p app", rustflags="--cfg custom").names
    assert "leaf" not in o.agree(f"build -p app --target {WASM}", rustflags="--cfg custom").names


def test_the_first_source_of_rustflags_hides_the_others(oracle):
    config = {
        "build": {"rustflags": ["--cfg", "custom"]},
        "target": {"cfg(unix)": {"rustflags": ["--cfg", "other"]}},
    }
    o = oracle(
        workspace("app"),
        package("app", target={"cfg(custom)": {"dependencies": leaf()}}),
        {".cargo/config.toml": to_toml(config)},
        LEAF,
    )
    assert "leaf" not in o.agree("build -p app").names
    assert "leaf" in o.agree(f"build -p app --target {WASM}").names
