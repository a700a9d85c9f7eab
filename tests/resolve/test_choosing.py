"""Which value each subscriber takes."""

import pytest

from support import package, workspace
from support.questions import WINDOWS
from support.subscribers import TLS, library, program, refusal, uses, values

LEVELS = (
    '[globals.g]\nvalues = ["flag", "env", "config", "profile", "target", "root", "lib", "own"]\n'
)
SIZE = '[globals.size]\nvalues.range = "8-23"\ndefault = 15\n'


@pytest.fixture
def diamond(project):
    """app -> left, right -> net"""

    def create(app="", left="", right="", net=TLS):
        return project(
            workspace("app"),
            program("app", app + "\n", "left", "right"),
            library("left", left + "\n", "net"),
            library("right", right + "\n", "net"),
            package("net", net),
        )

    return create


def test_each_level_beats_the_next(diamond):
    p = diamond(
        app="set-globals.g = 'root'\n[target.'cfg(unix)'.set-globals]\ng = 'target'",
        left="propose-globals.g = 'lib'",
        net=LEVELS + 'default = "own"\n',
    )
    p.write(workspace("app", toml="[profile.dev.set-globals]\ng = 'profile'\n"))
    config, env = "--config \"globals.g='config'\"", {"ENSIGN_GLOBALS": "g=env"}
    assert values(p, f"-p app {config} --globals g=flag", env=env) == ["flag"]
    assert values(p, f"-p app {config}", env=env) == ["env"]
    assert values(p, f"-p app {config}") == ["config"]
    assert values(p, "-p app") == values(p, "test -p app") == ["profile"]
    assert values(p, "-p app --release") == ["target"]
    assert values(p, f"-p app --release --target {WINDOWS}") == ["root"]
    assert values(p, "-p left --release") == ["lib"]
    assert values(p, "-p right --release") == ["own"]


def test_each_subscriber_takes_the_first_value_that_is_valid_for_it(project):
    other = '[globals.tls]\nvalues = ["boring", "none"]\ndefault = "none"\n'
    p = project(
        workspace("app"),
        program("app", "", "net", "other"),
        package("net", TLS),
        package("other", other),
    )
    fallbacks = "-p app --globals tls=boring,tls=rustls"
    assert (values(p, fallbacks), values(p, fallbacks, "other")) == (["rustls"], ["boring"])
    assert values(p, "-p app --globals tls=boring") == ["native"]
    narrowed = "-p app --globals net/tls=rustls --globals tls=none"
    assert (values(p, narrowed), values(p, narrowed, "other")) == (["rustls"], ["none"])
    assert values(p, "-p app --globals tls=none", env={"ENSIGN_GLOBALS": "net/tls=rustls"}) == [
        "none"
    ]


@pytest.mark.parametrize(("scope", "on_host"), [("", "none"), ('scope = "target"\n', "rustls")])
def test_sides(project, scope, on_host):
    settings = "set-globals.tls = 'none'\n[target.'cfg(windows)'.set-globals]\ntls = 'rustls'\n"
    app = program("app", settings, "net", build="", build_dependencies=uses("net"))
    p = project(workspace("app"), app, package("net", TLS + scope))
    for args in (f"-p app --target {WINDOWS}", "-p app --globals target:tls=rustls"):
        assert values(p, args, side="target") == ["rustls"]
        assert values(p, args, side="host") == [on_host]


def test_set_globals_counts_only_in_a_root(diamond):
    p = diamond(left="set-globals.tls = 'none'")
    assert (values(p), values(p, "-p left")) == (["native"], ["none"])


def test_no_value_lists_the_values_and_says_where_to_set_one(diamond):
    message = refusal(diamond(net=LEVELS))
    assert "flag, env, config" in message
    assert message.rstrip().endswith('set-globals = { g = "flag" }')
    assert "app/Cargo.toml" in message


def test_an_unused_setting_warns_but_on_the_command_line_fails(diamond):
    p = diamond(app="set-globals = { tsl = 'none', tls = 'rustl' }")
    warnings = p.ensign("plan -p app").stderr
    assert "did you mean `tls`" in warnings
    assert "did you mean `rustls`" in warnings
    assert "did you mean `net`" in refusal(p, "-p app --globals nett/tls=none")
    assert "NAME=VALUE" in refusal(p, "-p app --globals tls")


def test_proposals_must_agree_and_the_advice_settles_it(diamond):
    p = diamond(left="propose-globals.tls = ['rustls']", right="propose-globals.tls = 'none'")
    message = refusal(p)
    for line in ("left/Cargo.toml:5", "right/Cargo.toml:5", "`app` depends on `right`"):
        assert line in message
    p.edit("app/Cargo.toml", "[package]", "[package]\n" + message.strip().splitlines()[-1].strip())
    assert values(p) == ["rustls"]


def test_a_proposal_hides_only_those_beneath_it(project):
    packages = [
        library("upper", "propose-globals.tls = 'rustls'\n", "lower"),
        library("lower", "propose-globals.tls = 'none'\n", "net"),
        package("net", TLS),
    ]
    p = project(workspace("app"), program("app", "", "upper"), *packages)
    assert values(p) == ["rustls"]
    assert "propose different values" in refusal(p.write(program("app", "", "upper", "lower")))


def test_a_feature_or_a_platform_proposes(diamond):
    left = """
        [features.pure]
        propose-globals.tls = 'rustls'
        [target.'cfg(windows)'.propose-globals]
        tls = 'none'"""
    p = diamond(left=left)
    assert values(p) == ["native"]
    assert values(p, "-p app -F left/pure") == ["rustls"]
    assert values(p, f"-p app --target {WINDOWS}") == ["none"]


def test_a_dev_dependency_proposes_only_to_tests(project):
    p = project(
        workspace("app"),
        program("app", "", "net", dev_dependencies=uses("mock")),
        library("mock", "propose-globals.tls = 'none'\n"),
        package("net", TLS),
    )
    assert (values(p), values(p, "test -p app")) == (["native"], ["none"])


def test_requirements_pass_over_proposals_and_defaults(diamond):
    p = diamond(
        left="require-globals.tls = ['none', 'rustls']", right="propose-globals.tls = 'native'"
    )
    assert values(p) == ["rustls"]
    assert values(p, "-p app --globals tls=native,tls=none") == ["none"]
    message = refusal(p, "-p app --globals tls=native")
    assert "left/Cargo.toml:5" in message
    assert "`app` depends on `left`" in message


def test_a_requirement_binds_only_the_subscribers_beneath(project):
    p = project(
        workspace("app"),
        program("app", "", "strict", "other"),
        library("strict", "require-globals.tls = 'none'\n", "net"),
        package("net", TLS),
        package("other", TLS),
    )
    assert (values(p), values(p, name="other")) == (["none"], ["native"])


def test_requirements_with_nothing_in_common(diamond):
    p = diamond(left="require-globals.tls = 'none'", right="require-globals.tls = 'rustls'")
    message = refusal(p)
    assert "`app` depends on `left`" in message
    assert "`app` depends on `right`" in message


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ("require-globals.size = ['>=20']", "", "20"),
        ("require-globals.size = ['<12']", "", "11"),
        ("require-globals.size = ['>=10']", "", "15"),
        ("require-globals.size = ['>16', '<=21']", "propose-globals.size = 23", "21"),
        ("require-globals.size = ['<9', '>17']", "", "18"),
        ("require-globals.size = '>=9, <12'", "require-globals.size = [8, 10]", "10"),
    ],
)
def test_an_ordered_global_takes_the_nearest_value(diamond, left, right, expected):
    assert values(diamond(left=left, right=right, net=SIZE)) == [expected]


def test_an_ordered_list_goes_by_its_order(diamond):
    level = '[globals.level]\nvalues = ["off", "warn", "debug"]\nordered = true\ndefault = "off"\n'
    assert values(diamond(left="require-globals.level = '>off'", net=level)) == ["warn"]


def test_a_multi_global_holds_what_is_listed_and_what_is_required(diamond):
    net = '[globals.gpu]\nvalues = ["a", "b", "c", "d"]\nmulti = true\ndefault = ["a", "b"]\n'
    assert values(diamond(net=net)) == ["a", "b"]
    assert values(diamond(net=net, left="require-globals.gpu = ['d']")) == ["a", "b", "d"]
    assert values(diamond(net=net, app="set-globals.gpu = []")) == []
    p = diamond(net=net, left="propose-globals.gpu = 'd'", right="propose-globals.gpu = 'c'")
    assert values(p) == ["c", "d"]
    env = {"ENSIGN_GLOBALS": "gpu=a"}
    assert values(p, "-p app --globals gpu=b", env=env) == ["a", "b"]


def switched(name, value, dependency):
    return f"""
        [target.'cfg(global::{name} = "{value}")'.dependencies]
        {dependency} = {{ path = "../{dependency}" }}
    """


def test_values_and_dependencies_come_to_a_fixed_point(project):
    p = project(
        workspace("app"),
        program("app", "", "left", "sized"),
        library("left", "propose-globals.tls = 'rustls'\n", "net"),
        package("net", TLS + switched("tls", "rustls", "ring") + switched("tls", "native", "ssl")),
        package("ring", "propose-globals.size = 9\n"),
        package("ssl", "propose-globals.size = 22\n"),
        package("sized", SIZE),
    )
    assert values(p, name="sized") == ["9"]
    assert values(p, "-p app --globals tls=native", "sized") == ["22"]


def test_a_loop_without_a_fixed_point_is_reported(project):
    p = project(
        workspace("app"),
        program("app", "", "net"),
        package("net", TLS + switched("tls", "native", "ssl")),
        package("ssl", "propose-globals.tls = 'rustls'\n"),
    )
    message = refusal(p)
    assert "loop" in message
    assert "ssl/Cargo.toml:5" in message
    assert values(p, "-p app --globals tls=native") == ["native"]
    assert p.plan("-p ssl --unify workspace").names == {"ssl"}
