"""Corners of Cargo's feature resolution that generated workspaces seldom or never reach."""

import pytest

from support import host, package, sibling, workspace
from support.questions import WASM, WINDOWS

DEP = package("dep", features={"x": [], "y": []})
REQUIRED = {"dep": sibling("dep")}
OPTIONAL = {"dep": sibling("dep", optional=True)}

INVALID = {
    "unknown feature": {"features": {"f": ["nothing"]}},
    "empty name": {"features": {"": []}},
    "name with a slash": {"features": {"a/b": []}},
    "name with dep:": {"features": {"dep:x": []}},
    "name with a bad start": {"features": {"+x": []}},
    "itself": {"features": {"default": ["default"]}},
    "a required dependency": {"features": {"f": ["dep"]}, "dependencies": REQUIRED},
    "dep: on a required one": {"features": {"f": ["dep:dep"]}, "dependencies": REQUIRED},
    "weak on a required one": {"features": {"f": ["dep?/x"]}, "dependencies": REQUIRED},
    "dep: on nothing": {"features": {"f": ["dep:nothing"]}},
    "feature of nothing": {"features": {"f": ["nothing/x"]}},
    "feature of a feature": {"features": {"f": ["g/x"], "g": []}},
    "dep: with a slash": {"features": {"f": ["dep:dep/x"]}, "dependencies": OPTIONAL},
    "two slashes": {"features": {"f": ["dep/x/y"]}, "dependencies": OPTIONAL},
    "hidden dependency": {"features": {"f": ["dep"], "g": ["dep:dep"]}, "dependencies": OPTIONAL},
    "shadowed dependency": {"features": {"dep": []}, "dependencies": OPTIONAL},
    "unknown feature behind an unused one": {
        "features": {"f": ["dep/z"]},
        "dependencies": REQUIRED,
    },
    "optional dev-dependency": {"dev_dependencies": OPTIONAL},
    "unknown feature of a dependency": {"dependencies": {"dep": sibling("dep", "z")}},
    "unknown feature of a dev-dependency": {"dev_dependencies": {"dep": sibling("dep", "z")}},
    "slash in a dependency": {"dependencies": {"dep": sibling("dep", "a/b")}},
    "dep: in a dependency": {"dependencies": {"dep": sibling("dep", "dep:x")}},
    "wrong version": {"dependencies": {"dep": sibling("dep", version="2")}},
    "two names": {"dependencies": REQUIRED | {"again": sibling("dep", package="dep")}},
    "cycle": {"dependencies": {"app": {"path": "."}}},
    "cycle through a build script": {"build_dependencies": {"app": {"path": "."}}},
    "unknown resolver": {"keys": {"resolver": "9"}},
    "compiler too old": {"keys": {"rust-version": "1.999"}},
    "links without a build script": {"keys": {"links": "z"}},
}


@pytest.mark.parametrize("locked", [False, True], ids=["unlocked", "locked"])
@pytest.mark.parametrize("fault", INVALID)
def test_invalid_manifests_are_refused(oracle, fault, locked):
    tables = INVALID[fault]
    o = oracle(workspace("app", "dep"), package("app"), DEP)
    if locked:
        # With a lockfile that looks current, ensign has to find the fault by itself.
        named = [
            key for key, table in tables.items() if key.endswith("dependencies") and "dep" in table
        ]
        o.project.write(package("app", **dict.fromkeys(named, REQUIRED))).cargo("generate-lockfile")
    o.project.write(package("app", **tables))
    assert "error" in o.both_refuse("build -p app")


def test_features_may_form_a_cycle(oracle):
    o = oracle(package("app", at=".", features={"a": ["b"], "b": ["a"]}))
    assert o.agree("build --features a").unit("app").features == ["a", "b"]


@pytest.mark.parametrize(
    ("flags", "features"),
    [
        ("--features ''", ["default"]),
        ("-F 'a  b'", ["a", "b", "default"]),
        ("-F a,,b --no-default-features", ["a", "b"]),
        ("-Fa --features=b --no-default-features", ["a", "b"]),
        ("--no-default-features --features default", ["default"]),
        ("--all-features --no-default-features", ["a", "b", "default"]),
    ],
)
def test_spellings_of_the_feature_flags(oracle, flags, features):
    o = oracle(package("app", at=".", features={"a": [], "b": [], "default": []}))
    assert o.agree(f"build {flags}").unit("app").features == features


@pytest.mark.parametrize("resolver", ["1", "2"])
def test_features_of_dependencies_on_the_command_line(oracle, resolver):
    o = oracle(workspace("app", resolver=resolver), package("app", dependencies=OPTIONAL), DEP)
    assert o.agree("build -p app --features dep/x").unit("app").features == ["dep"]
    assert o.agree("build -p app --features dep?/x").names == {"app"}
    assert o.agree("build -p app --features dep?/x,dep").unit("dep").features == ["x"]
    assert o.agree("build -p app --all-features --features dep/y").unit("dep").features == ["y"]
    assert "dep:dep" in o.both_refuse("build -p app --features dep:dep")
    assert "z" in o.both_refuse("build -p app --features dep/z")


def test_resolver_1_gives_plain_features_to_the_current_package(oracle):
    lines = {"dep": {"path": "dep"}}
    root = package(
        "root",
        "[workspace]\n",
        at=".",
        edition="2018",
        dependencies=lines,
        features={"x": ["dep/y"]},
    )
    o = oracle(root, DEP)
    assert o.agree("build -p dep --features x").unit("dep").features == ["y"]
    assert o.agree("build -p dep --features dep/x").unit("dep").features == ["x"]
    assert o.agree("build --features x", cwd="dep").unit("dep").features == ["x"]


def test_selecting_a_package_that_is_no_member(oracle, registry):
    registry.publish(DEP, package("unused"))
    lines = {
        "dep": {"version": "0.1", "features": ["x"]},
        "unused": {"version": "0.1", "optional": True},
    }
    o = oracle(package("app", at=".", dependencies=lines))
    assert o.agree("build -p dep").unit("dep").features == ["x"]
    assert "outside" in o.both_refuse("build -p dep --features y")
    assert "unused" in o.both_refuse("build -p unused")


@pytest.mark.parametrize("command", ["test", "bench", "check --profile test"])
def test_only_a_member_is_tested_with_dev_dependencies(oracle, registry, command):
    registry.publish(DEP, package("lib", dev_dependencies={"dep": "0.1"}))
    o = oracle(package("app", at=".", dependencies={"lib": "0.1"}))
    assert "`lib` cannot be tested" in o.both_refuse(f"{command} -p lib")
    o.agree("check -p lib")


@pytest.mark.parametrize(
    ("selection", "names"),
    [
        ("-p 'a*'", {"a1", "a2"}),
        ("-p 'a[2-9]' -p b", {"a2", "b"}),
        ("--workspace --exclude 'a?'", {"b"}),
        ("--workspace --exclude nothing", {"a1", "a2", "b"}),
        ("--all", {"a1", "a2", "b"}),
        ("-p b@0.1", {"b"}),
        ("-p b:0.1.0", {"b"}),
        ("--manifest-path b/Cargo.toml", {"b"}),
        ("-p 'z*'", None),
        ("-p b@0.2", None),
        ("--exclude b", None),
        ("--workspace --exclude '*'", None),
    ],
)
def test_package_selection(oracle, selection, names):
    o = oracle(workspace("a1", "a2", "b"), package("a1"), package("a2"), package("b"))
    if names is None:
        assert "error" in o.both_refuse(f"build {selection}")
    else:
        assert o.agree(f"build {selection}").names == names


def test_build_dependencies_without_a_script_count_but_are_not_built(oracle):
    o = oracle(
        workspace("a", "b"),
        package("a", build_dependencies={"dep": sibling("dep", "x")}),
        package("b", build="", build_dependencies=REQUIRED),
        DEP,
    )
    assert o.agree("build -p a").names == {"a"}
    assert o.agree("build -p a -p b").unit("dep").features == ["x"]


def test_a_build_script_that_configuration_overrides_is_not_built(oracle):
    o = oracle(
        workspace("app"),
        package("app", build="", keys={"links": "z"}, build_dependencies=REQUIRED),
        {".cargo/config.toml": {"target": {host(): {"z": {"rustc-link-lib": ["z"]}}}}},
        DEP,
    )
    assert o.agree("build -p app").names == {"app"}
    assert o.agree(f"build -p app --target {WASM}").names == {"app", "dep"}


@pytest.mark.parametrize(
    ("command", "with_dev"),
    [
        ("build", False),
        ("build --examples", True),
        ("build --all-targets", True),
        ("check", False),
        ("check --profile test", True),
        ("test --lib", True),
        ("test --doc", True),
        ("bench", True),
        ("doc", False),
        ("run", False),
        ("run --example e", True),
    ],
)
def test_which_commands_bring_in_dev_dependencies(oracle, command, with_dev):
    tables = {"dependencies": REQUIRED, "dev_dependencies": {"dep": sibling("dep", "x")}}
    app = package("app", lib="", main="", files={"examples/e.rs": ""}, **tables)
    plan = oracle(workspace("app"), app, DEP).agree(f"{command} -p app")
    assert (plan.unit("dep").features == ["x"]) == with_dev


def test_an_example_that_is_scraped_brings_dev_features_to_the_docs(oracle):
    app = package(
        "app",
        files={"examples/e.rs": ""},
        example=[{"name": "e", "doc-scrape-examples": True}],
        dependencies=REQUIRED,
        dev_dependencies={"dep": sibling("dep", "x")},
    )
    assert oracle(workspace("app"), app, DEP).agree("doc -p app").unit("dep").features == ["x"]


def test_required_features_may_name_a_build_dependency(oracle):
    app = package(
        "app",
        main="",
        build="",
        bin=[{"name": "app", "path": "src/main.rs", "required-features": ["dep/x"]}],
        build_dependencies=REQUIRED,
    )
    o = oracle(workspace("app"), app, DEP)
    assert o.agree("build -p app").names == set()
    assert "dep/x" in o.both_refuse("build -p app --bin app")
    assert o.agree("build -p app --features dep/x").names == {"app", "dep"}


def test_the_tests_of_a_macro_are_on_the_target_side(oracle):
    mac = package("mac", proc_macro=True, files={"tests/t.rs": ""}, dependencies=REQUIRED)
    plan = oracle(workspace("mac"), mac, DEP).agree(f"test -p mac --target {WINDOWS}")
    assert plan.unit("dep", "target").platform == WINDOWS
    assert plan.unit("dep", "host").platform == host()


def test_an_example_that_is_a_macro_does_not_move_its_library(oracle):
    example = [{"name": "e", "crate-type": ["proc-macro"]}]
    dep = package("dep", files={"examples/e.rs": ""}, example=example)
    o = oracle(workspace("app"), package("app", dependencies=REQUIRED), dep)
    assert o.agree("build -p app").unit("dep").side == "target"
    assert {unit.side for unit in o.agree("build -p dep --all-targets").units} == {"host", "target"}


def test_a_dependency_without_a_library_is_left_out(oracle):
    o = oracle(workspace("app"), package("app", dependencies=REQUIRED), package("dep", main=""))
    assert o.agree("build -p app").names == {"app"}


def test_several_platforms_share_their_features(oracle):
    table = {"cfg(windows)": {"dependencies": {"dep": sibling("dep", "x")}}}
    o = oracle(workspace("app"), package("app", dependencies=REQUIRED, target=table), DEP)
    plan = o.agree(f"build -p app --target {WINDOWS} --target {WASM}")
    assert plan.unit("dep", platform=WASM).features == ["x"]


def test_the_platform_may_come_from_configuration(oracle):
    o = oracle(
        package("app", at="."), {".cargo/config.toml": {"build": {"target": [WASM, WINDOWS]}}}
    )
    assert {unit.platform for unit in o.agree("build").units} == {WASM, WINDOWS}
    assert o.agree("build --target host-tuple").unit("app").platform == host()


def test_a_member_and_a_registry_package_with_one_name_and_version(oracle, registry):
    registry.publish(DEP)
    lines = REQUIRED | {"published": {"package": "dep", "version": "0.1", "features": ["x"]}}
    o = oracle(workspace("app"), package("app", dependencies=lines), DEP)
    assert sorted(unit.features for unit in o.agree("build -p app").find("dep")) == [[], ["x"]]
    assert len(o.agree("build --workspace").roots) == 2


def test_overlapping_requirements_on_two_locked_versions(oracle, registry):
    registry.publish(*(package("dep", version=v) for v in ("1.0.0", "2.0.0")))
    lines = {"dependencies": {"dep": ">=1"}, "build_dependencies": {"dep": "1"}}
    o = oracle(package("app", at=".", build="", **lines))
    o.project.cargo("generate-lockfile")
    assert o.agree("build").unit("dep", "host").version == "1.0.0"


def test_a_weak_feature_waits_on_each_side_apart(oracle):
    o = oracle(
        workspace("app"),
        package(
            "app",
            build="",
            dependencies={"mid": sibling("mid", "weak")},
            build_dependencies={"mid": sibling("mid", "dep")},
        ),
        package("mid", dependencies=OPTIONAL, features={"weak": ["dep?/x"]}),
        DEP,
    )
    assert [(u.side, u.features) for u in o.agree("build -p app").find("dep")] == [("host", [])]


@pytest.mark.parametrize("resolver", ["1", "2"])
def test_a_name_that_is_optional_and_also_a_dev_dependency(oracle, resolver):
    tables = {"dependencies": OPTIONAL, "dev_dependencies": REQUIRED, "features": {"f": ["dep/x"]}}
    o = oracle(workspace("app", resolver=resolver), package("app", **tables), DEP)
    assert o.agree("build -p app").names == {"app"}
    assert o.agree("test -p app").unit("app").features == []
    assert o.agree("test -p app --features f").unit("app").features == ["dep", "f"]


@pytest.mark.parametrize("resolver", ["1", "2"])
def test_dev_dependencies_of_a_dependency_stay_off(oracle, resolver):
    o = oracle(
        workspace("app", "mid", resolver=resolver),
        package("app", dependencies=REQUIRED | {"mid": sibling("mid", "f")}),
        package("mid", dev_dependencies={"dep": sibling("dep", "y")}, features={"f": ["dep/x"]}),
        DEP,
    )
    assert o.agree("test -p app").unit("dep").features == []
    assert o.agree("test -p app -p mid").unit("dep").features == ["x", "y"]


@pytest.mark.parametrize("required", ["dep:dep", "dep?/x"])
def test_required_features_take_only_plain_forms(oracle, required):
    binary = [{"name": "app", "path": "src/main.rs", "required-features": [required]}]
    app = package("app", lib="", main="", bin=binary, dependencies=OPTIONAL)
    o = oracle(workspace("app"), app, DEP)
    assert required in o.both_refuse("build -p app")
    assert o.agree("build -p app --lib").names == {"app"}


def test_a_selected_target_needs_its_source(oracle):
    example = [{"name": "lost", "path": "lost.rs"}]
    o = oracle(package("app", at=".", example=example))
    assert o.agree("build").names == {"app"}
    assert "lost.rs" in o.both_refuse("build --examples")


def test_only_what_is_built_has_to_be_downloaded(oracle, registry, cargo_home):
    registry.publish(*map(package, ["always", "on-windows", "for-tests", "optional"]))
    app = package(
        "app",
        at=".",
        dependencies={"always": "0.1", "optional": {"version": "0.1", "optional": True}},
        dev_dependencies={"for-tests": "0.1"},
        target={"cfg(windows)": {"dependencies": {"on-windows": "0.1"}}},
    )
    o = oracle(app)
    o.project.cargo("check")
    assert o.agree("build --offline").names == {"app", "always"}
    assert [path.name for path in cargo_home.rglob("*.crate")] == ["always-0.1.0.crate"]
    assert "offline" in o.both_refuse("test --offline")


def test_a_second_name_counts_once_anything_could_turn_it_on(oracle):
    again = {"again": sibling("dep", package="dep", optional=True)}
    tables = {"target": {"cfg(windows)": {"dependencies": again}}, "features": {"w": ["again?/x"]}}
    o = oracle(workspace("app"), package("app", dependencies=REQUIRED, **tables), DEP)
    assert o.agree("build -p app").names == {"app", "dep"}
    assert "two names" in o.both_refuse("build -p app --features w")


def test_a_flag_for_a_dependency_that_is_not_built_is_still_checked(oracle):
    o = oracle(workspace("app"), package("app", dependencies=OPTIONAL), DEP)
    assert "`z`" in o.both_refuse("build -p app --features dep?/z")


def test_a_specification_is_ambiguous_only_among_what_is_in_reach(oracle, registry):
    registry.publish(*(package("dep", version=v) for v in ("1.0.0", "2.0.0")))
    o = oracle(
        workspace("a", "b", "dep"),
        package("a", dependencies={"dep": "1"}),
        package("b", dependencies={"dep": "2"}),
        DEP,
    )
    assert o.agree("build -p dep").unit("dep").version == "0.1.0"
    assert "dep@1.0.0" in o.both_refuse("build -p a -p dep")
    assert "dep@2" in o.both_refuse("build -p a -p dep@2")


def test_resolver_1_goes_by_the_current_folder_in_a_virtual_workspace(oracle):
    app = package("app", features={"default": [], "x": []})
    o = oracle(workspace("app", "dep", resolver="1"), app, DEP)
    flags = "-p app --no-default-features --features x"
    assert o.agree(f"build {flags}").unit("app").features == ["x"]
    assert o.agree(f"build {flags}", cwd="dep").unit("app").features == ["default"]


@pytest.mark.parametrize("lowered", ["", "--unify workspace"])
def test_a_flag_may_bring_in_a_package_that_is_not_locked(oracle, registry, lowered):
    optional = {"extra": {"version": "0.1", "optional": True}}
    registry.publish(package("extra"), package("lib", dependencies=optional))
    o = oracle(
        workspace("app", "other"), package("app", dependencies={"lib": "0.1"}), package("other")
    )
    o.project.cargo("generate-lockfile")
    locked = o.project.read("Cargo.lock")
    flags = f"-p app --features lib/extra --locked {lowered}"
    assert o.agree(f"build {flags}").names == {"app", "lib", "extra"}
    assert o.project.ensign(f"check {flags}").compiled == ["app", "extra", "lib"]
    assert o.project.read("Cargo.lock") == locked
    assert not (o.project.root / "ensign.lock").exists()


def test_a_selected_registry_package_has_all_its_targets(oracle, registry):
    files = {"examples/e.rs": ""}
    registry.publish(
        DEP, package("tool", lib="", main="", files=files, dev_dependencies={"dep": "0.1"})
    )
    o = oracle(package("app", at=".", dependencies={"tool": "0.1"}))
    for targets in ("--bin tool", "--examples"):
        assert o.agree(f"build -p tool {targets}").names == {"tool"}
    assert "dev-dependencies" in o.both_refuse("test -p tool")


def test_resolver_1_lets_a_build_dependency_be_selected(oracle, registry):
    registry.publish(DEP)
    line = {"dep": {"version": "0.1", "features": ["x"]}}
    o = oracle(package("app", at=".", edition="2018", build="", build_dependencies=line))
    assert o.agree(f"build -p dep --target {WASM}").unit("dep", "target").features == ["x"]


def test_a_hidden_dependency_spoils_another_members_feature_of_its_name(oracle):
    hiding = {"dependencies": OPTIONAL, "features": {"f": ["dep:dep"]}}
    other = package("other", features={"dep": []})
    o = oracle(workspace("app", "other"), package("app", **hiding), other, DEP)
    assert "`app`" in o.both_refuse("build --workspace --features dep")
    o.project.write(package("app", dev_dependencies=REQUIRED, **hiding))
    assert o.agree("build --workspace --features dep").unit("other").features == ["dep"]


@pytest.mark.parametrize("mode", ["selected", "workspace"])
def test_a_feature_that_others_ask_for_brings_nothing_beneath_a_dev_dependency(oracle, mode):
    o = oracle(
        workspace("app", "mid", exclude=["helper", "dep"]),
        package("app", dependencies={"mid": sibling("mid", "f")}),
        package(
            "mid", dev_dependencies={"helper": sibling("helper")}, features={"f": ["helper/g"]}
        ),
        package("helper", dependencies=OPTIONAL, features={"g": ["dep:dep"]}),
        DEP,
    )
    flags = f"-p app -p mid --tests --unify {mode}"
    helper = o.agree(f"check {flags}").unit("helper")
    assert (helper.features, helper.deps) == (["g"], [])
    assert o.project.ensign(f"check {flags}").compiled == ["app", "helper", "mid"]
    assert o.agree(f"check {flags} --features mid/f").unit("helper").dep_names == ["dep"]


@pytest.mark.parametrize(
    ("kind", "deps"), [("example", [("dep", [])]), ("test", [("dep", [])]), ("bench", [])]
)
def test_the_dev_dependencies_of_a_documented_target_lack_their_features(oracle, kind, deps):
    target = {"files": {"e.rs": ""}, kind: [{"name": "e", "path": "e.rs", "doc": True}]}
    app = package("app", dev_dependencies={"dep": sibling("dep", "x")}, **target)
    plan = oracle(workspace("app", "dep"), app, DEP).agree("doc --workspace")
    assert [(dep.name, dep.features) for dep in plan.unit("app").deps] == deps
