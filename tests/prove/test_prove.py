"""What `prove` says, and how."""

import pytest

from support import package, sibling, workspace

BACKEND = package(
    "backend",
    """
    [features]
    default = ["fast"]
    [features.fast]
    provides = ["engine"]
    [features.small]
    provides = ["engine"]
    """,
)


def counterexamples(p, args, status=101):
    document = p.ensign(f"prove {args} --format json", status=status).json
    assert (document["version"], document["holds"]) == (1, status == 0)
    return [example["args"] for example in document["counterexamples"]]


def test_a_feature_that_always_meets_its_rival_is_reported_with_the_cause(project):
    features = {"quick": ["backend/fast"], "tiny": ["backend/small"], "full": ["quick", "tiny"]}
    dependencies = {"backend": sibling("backend", default_features=False)}
    p = project(
        workspace("app"), BACKEND, package("app", dependencies=dependencies, features=features)
    )
    assert counterexamples(p, "-p app") == ["-p app --no-default-features --features full"]
    errors = p.ensign("prove -p app", status=101).stderr
    assert "no valid configuration has the feature `app/full`" in errors
    assert 'full = ["quick", "tiny"]' in errors
    assert "`engine`" in errors

    p.edit("app/Cargo.toml", '["quick", "tiny"]', '["quick"]')
    assert counterexamples(p, "-p app", status=0) == []
    assert "3 features and 0 values are usable" in p.ensign("prove -p app").stderr


def test_a_value_that_a_requirement_rules_out_is_reported(project):
    p = project(
        workspace("app"),
        package("runtime", '[globals.runtime]\nvalues = ["tokio", "smol"]\ndefault = "smol"'),
        package(
            "app",
            'require-globals = { runtime = ["tokio"] }',
            dependencies={"runtime": sibling("runtime")},
        ),
    )
    assert counterexamples(p, "-p app") == ["-p app --no-default-features --globals runtime=smol"]
    assert counterexamples(p, "-p runtime", status=0) == []
    assert counterexamples(p, "-p app --globals runtime=tokio", status=0) == []


@pytest.fixture
def client(project):
    """`ssl` comes with `tls`, but only when it is linked statically."""
    net = """
        [globals.sys]
        values = ["static", "dynamic"]
        default = "dynamic"
        [target.'cfg(global::sys = "static")'.dependencies]
        ssl = { path = "../ssl" }
        [target.'cfg(windows)'.dependencies]
        schannel = { path = "../schannel" }
    """
    features = {
        "default": ["full"],
        "full": ["json", "tls"],
        "json": [],
        "tls": ["dep:net"],
        "ping": ["pong", "net?/debug"],
        "pong": ["ping"],
    }
    return project(
        workspace("app"),
        package("ssl"),
        package("schannel"),
        package("net", net, features={"debug": []}),
        package("app", dependencies={"net": sibling("net", optional=True)}, features=features),
    )


def test_never_gives_the_fewest_flags_and_the_chain(client):
    args = "-p app --no-default-features --features tls --globals sys=static"
    assert counterexamples(client, "-p app --never ssl") == [args]
    assert "ssl" in client.plan(args).names
    errors = client.ensign("prove -p app --never ssl", status=101).stderr
    assert f"`ssl` is built with `{args}`" in errors
    assert "net/Cargo.toml:" in errors
    (both,) = counterexamples(client, "-p app --never net/debug")
    assert both.removeprefix("-p app --no-default-features --features ") in ("ping,tls", "pong,tls")


def test_never_holds_what_is_given_fixed(client):
    assert counterexamples(client, "-p app --never ssl --globals sys=dynamic", status=0) == []
    assert counterexamples(client, "-p app --never net --features json") == [
        "-p app --no-default-features --features json,tls"
    ]
    # Where no subscriber is built, the setting would be an error, so it is left out.
    assert counterexamples(client, "-p app --never app/json --globals sys=static") == [
        "-p app --no-default-features --features json"
    ]


def test_never_is_about_one_platform(client):
    assert counterexamples(client, "-p app --never schannel", status=0) == []
    (args,) = counterexamples(client, "-p app --never schannel --target x86_64-pc-windows-gnu")
    assert "schannel" in client.plan(args).names


def test_a_cycle_of_features_does_not_turn_itself_on(project):
    cycles = {f"{a}{i}": [f"{b}{i}", "std"] for i in range(40) for a, b in ("ab", "ba")}
    p = project(
        workspace("app"),
        package("dep", features={"std": [], **cycles}),
        package(
            "app",
            dependencies={"dep": sibling("dep")},
            features={f"f{i}": [f"dep/a{i}"] for i in range(40)},
        ),
    )
    assert counterexamples(p, "-p app --never dep/b17") == [
        "-p app --no-default-features --features f17"
    ]


def test_never_tells_the_sides_apart(project):
    p = project(
        workspace("app"),
        package("serde", features={"default": ["std"], "std": []}),
        package(
            "app",
            build="fn main() {}",
            dependencies={"serde": sibling("serde", default_features=False)},
            build_dependencies={"serde": sibling("serde")},
        ),
    )
    errors = p.ensign("prove -p app --never serde/std", status=101).stderr
    assert "--never target:serde/std" in errors
    assert counterexamples(p, "-p app --never target:serde/std", status=0) == []


def test_the_operand_brings_in_dev_dependencies(project):
    p = project(
        workspace("app"),
        package("mock"),
        package("app", dev_dependencies={"mock": sibling("mock")}),
    )
    assert counterexamples(p, "-p app --never mock", status=0) == []
    assert counterexamples(p, "test -p app --never mock") == ["-p app --no-default-features"]


def test_misspelt_names_do_not_pass_in_silence(client):
    assert "did you mean `ssl`?" in client.ensign("prove -p app --never sll").stderr
    assert "warning" not in client.ensign("prove -p app --never openssl-sys").stderr
    errors = client.ensign("prove -p app --never net/debgu", status=101).stderr
    assert "did you mean `debug`?" in errors
    assert "nope" in client.ensign("prove -p app --features nope", status=101).stderr
    assert "unexpected argument `ssl`" in client.ensign("prove ssl", status=101).stderr


def test_a_claim_that_holds_of_no_configuration_says_so(project):
    p = project(workspace("backend"), BACKEND)
    errors = p.ensign("prove --never other --features fast,small").stderr
    assert "only because no configuration is valid" in errors


@pytest.mark.parametrize("command", ["prove", "matrix"])
def test_a_setting_is_unused_only_if_no_configuration_uses_it(client, command):
    client.edit("app/Cargo.toml", "[dependencies]", 'set-globals.sys = "static"\n[dependencies]')
    assert "warning" not in client.ensign(f"{command} -p app").stderr
    errors = client.ensign(f"{command} -p app --globals sys=statik", status=101).stderr
    assert "`static`" in errors
    client.edit("app/Cargo.toml", "set-globals.sys", "set-globals.syss")
    warnings = client.ensign(f"{command} -p app").stderr
    assert "warning" in warnings
    assert "`sys`" in warnings


def test_a_library_that_forces_a_choice_is_warned_of(project):
    bare = sibling("backend", default_features=False)
    p = project(
        workspace("app", "careless", "forcing", "polite"),
        BACKEND,
        package("careless", dependencies={"backend": sibling("backend")}),
        package("forcing", dependencies={"backend": bare | {"features": ["small"]}}),
        package("polite", dependencies={"backend": bare}, features={"default": ["backend/small"]}),
        package("above", dependencies={"forcing": sibling("forcing")}),
        package("app", main="fn main() {}", dependencies={"above": sibling("above")}),
    )
    warnings = p.ensign("prove --workspace").stderr
    assert warnings.count("warning:") == 2
    assert "`forcing` forces `backend/small`" in warnings
    assert "`careless` forces `backend/fast`" in warnings
    assert "default-features = false" in warnings
    assert p.ensign("prove -p app").stderr.count("warning:") == 1
    assert "warning" not in p.ensign("prove -p polite").stderr


def test_packages_that_no_default_build_needs_are_fetched(project, registry):
    registry.publish(package("zip", features={"aes": []}))
    p = project(
        package(
            "app",
            at=".",
            dependencies={"zip": {"version": "0.1", "optional": True}},
            features={"secret": ["zip/aes"]},
        )
    )
    p.cargo("generate-lockfile")
    assert counterexamples(p, "--never zip/aes") == [
        "-p app --no-default-features --features secret"
    ]


def test_values_that_no_manifest_names_are_tried_too(project):
    toml = """
        [globals.name]
        values.any = true
        default = "known"
        [globals.size]
        values.range = "1-1000000"
        default = 1
        [target.'cfg(all(not(global::name = "known"), global::size = "4096"))'.dependencies]
        extra = { path = "../extra" }
    """
    p = project(workspace("app"), package("extra"), package("app", toml))
    (args,) = counterexamples(p, "-p app --never extra")
    assert "extra" in p.plan(args).names


def test_links_rust_version_and_required_features_count(project):
    native = {"keys": {"links": "z"}, "build": "fn main() {}"}
    choose = """
        [globals.z]
        values = ["old", "new"]
        default = "old"
        [target.'cfg(global::z = "old")'.dependencies]
        old = { path = "../old" }
        [target.'cfg(global::z = "new")'.dependencies]
        new = { path = "../new" }
    """
    p = project(
        workspace("app", "tool", exclude=["old", "new"]),
        package("old", **native),
        package("new", **native),
        package("future", keys={"rust-version": "1.999"}),
        package(
            "app",
            choose,
            dependencies={"future": sibling("future", optional=True)},
        ),
        package(
            "tool",
            '[[bin]]\nname = "tool"\nrequired-features = ["cli"]',
            main="",
            features={"cli": []},
            dependencies={"old": sibling("old")},
        ),
    )
    assert counterexamples(p, "-p app") == ["-p app --no-default-features --features future"]
    assert counterexamples(p, "-p app --ignore-rust-version", status=0) == []
    assert counterexamples(p, "-p tool --never old") == [
        "-p tool --no-default-features --features cli"
    ]
    rows = p.ensign("matrix -p app -p tool --format human").stdout.splitlines()
    assert not [row for row in rows if "z=new" in row and "tool/cli" in row]


def test_the_flags_of_resolver_1_reach_the_member_that_is_meant(project):
    p = project(
        package(
            "root", '[workspace]\nmembers = ["sub"]', at=".", edition="2018", features={"x": []}
        ),
        package("sub", features={"default": ["y"], "x": [], "y": []}),
    )
    (args,) = counterexamples(p, "-p sub --never sub/x")
    assert p.plan(args).unit("sub").features == ["default", "x", "y"]
    assert counterexamples(p, "--workspace", status=0) == []


def test_a_members_flag_is_kept_from_its_published_namesake(project, registry):
    registry.publish(package("arena"))
    p = project(
        workspace("arena", "user"),
        package("arena", version="0.2.0", features={"serde": []}),
        package("user", dependencies={"arena": "0.1"}, features={"x": []}),
    )
    assert counterexamples(p, "--workspace", status=0) == []
    for row in p.ensign("matrix --workspace --format human").stdout.splitlines():
        p.plan(row)


def test_the_catalogs_values_count_for_never_and_leave_no_lockfile(project, registry):
    features = {"bundled": ["dep:cc"], "bundled_bindings": [], "bundled-windows": []}
    optional = {"cc": {"version": "0.1", "optional": True}}
    registry.publish(
        package("cc"),
        package("libsqlite3-sys", version="0.30.0", features=features, dependencies=optional),
    )
    p = project(package("app", at=".", dependencies={"libsqlite3-sys": "0.30"}))
    assert counterexamples(p, "--never cc") == ["-p app --no-default-features --globals sys=static"]
    assert counterexamples(p, "--never cc --locked", status=0) == []
    assert p.ensign("matrix --format human").stdout == "-p app --no-default-features\n"
    assert counterexamples(p, "", status=0) == []
    assert not (p.root / "ensign.lock").exists()
    assert counterexamples(p, "--never cc --globals sys=dynamic", status=0) == []
