"""Several roots in one command."""

from support import package, workspace
from support.subscribers import TLS, library, program, refusal, values


def setting(value, name="tls"):
    return f"set-globals.{name} = '{value}'\n"


def builds(project, args):
    """How many runs of Cargo a plan takes."""
    last = project.ensign(f"plan {args}").stdout.splitlines()[-1].split()
    return int(last[-2]) if last[-1] == "builds" else 1


def test_programs_that_disagree_are_both_named(project):
    p = project(
        workspace("one", "two"),
        program("one", setting("rustls"), "net"),
        program("two", "", "net"),
        package("net", TLS),
    )
    message = refusal(p, "--workspace")
    assert "`one` and `two` disagree" in message
    assert message.rstrip().splitlines()[-1].lstrip().startswith("= help: pass `--split`")
    assert values(p, "--workspace --globals tls=none") == ["none"]
    assert values(p, "--workspace --bin one") == ["rustls"]
    plan = p.plan("--workspace --split")
    assert plan.unit("one").deps[0].globals == {"tls": ["rustls"]}
    assert plan.unit("two").deps[0].globals == {"tls": ["native"]}


def test_programs_that_share_no_subscriber_keep_their_own_values(project):
    p = project(
        workspace("one", "two"),
        program("one", setting("rustls"), "net"),
        program("two", setting("none"), "other"),
        package("net", TLS),
        package("other", TLS),
    )
    assert (values(p, "--workspace"), values(p, "--workspace", "other")) == (["rustls"], ["none"])


def test_libraries_yield_to_programs_but_not_to_each_other(project):
    p = project(
        workspace("app", "left", "right"),
        program("app", "", "net"),
        library("left", setting("none"), "net"),
        library("right", "propose-globals.tls = 'rustls'\n", "net"),
        package("net", TLS),
    )
    assert values(p, "--workspace") == ["native"]
    assert "`left` and `right` disagree" in refusal(p, "-p left -p right")


def test_a_library_cannot_yield_what_it_requires(project):
    p = project(
        workspace("app", "strict"),
        program("app", "", "net"),
        library("strict", "require-globals.tls = 'none'\n", "net"),
        package("net", TLS),
    )
    assert "--split" in refusal(p, "--workspace")
    assert builds(p, "--workspace --split") == 2


def test_a_program_settles_what_its_libraries_cannot(project):
    p = project(
        workspace("app"),
        program("app", setting("a", "g"), "middle"),
        library("middle", "", "net"),
        package("net", '[globals.g]\nvalues = ["a", "b"]\n'),
    )
    assert values(p, "--workspace") == ["a"]


def test_inherited_settings_agree(project):
    inherit = "set-globals.workspace = true\n"
    p = project(
        workspace("one", "two", toml=setting("none")),
        program("one", inherit, "net"),
        program("two", inherit, "net"),
        package("net", TLS),
    )
    assert values(p, "--workspace") == ["none"]


def test_split_finds_fewer_groups_than_first_come_first_served(project):
    """The roots conflict along the path a - c - d - b, for which that order would take three."""
    p = project(
        workspace("a", "b", "c", "d"),
        program("a", setting("none"), "x"),
        program("b", setting("rustls"), "z"),
        program("c", setting("rustls"), "x", "y"),
        program("d", setting("none"), "y", "z"),
        *(package(name, TLS) for name in "xyz"),
    )
    assert builds(p, "-p a -p b -p c -p d --split") == 2


def test_two_packages_with_one_links_may_not_meet(project):
    choice = """
        [target.'cfg(global::tls = "native")'.dependencies]
        old = { path = "../old" }
        [target.'cfg(global::tls = "rustls")'.dependencies]
        new = { path = "../new" }
    """
    p = project(
        workspace("app"),
        program("app", TLS + choice),
        *(package(name, "links = 'z'\n", build="fn main() {}") for name in ("old", "new")),
    )
    assert p.plan("-p app --globals tls=rustls").names == {"app", "new"}
    assert "links the native library `z`" in refusal(p, "-p app -p new")
