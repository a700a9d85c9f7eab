"""`ensign why`."""

import pytest

from support import package, sibling, workspace

TLS = '[globals.tls]\nvalues = ["native", "rustls"]\n'


def why(p, args):
    return p.ensign(f"why {args} --format json").json


def facts(answer):
    return sorted([step["fact"] for step in reason["chain"]] for reason in answer["reasons"])


def test_a_feature_has_a_chain_for_each_cause_and_each_step_its_line(shop):
    target, on_host = why(shop, "text/alloc -p app")["answers"]
    assert (target["side"], target["holds"], on_host["side"], on_host["holds"]) == (
        "target",
        True,
        "host",
        False,
    )
    assert facts(target) == [["app", "store", "text/alloc"], ["app", "text/std", "text/alloc"]]

    text = shop.ensign("why text/alloc -p app").stdout
    places = [step["place"] for reason in target["reasons"] for step in reason["chain"][1:]]
    for place in places:
        assert shop.read(place["file"]).splitlines()[place["line"] - 1] == place["text"]
        assert f"{place['file']}:{place['line']}" in text
    assert {place["text"].split()[0] for place in places} == {"store", "text", "std"}


def test_one_side_can_be_asked_about(shop):
    for args in ("host:text", "text --side host", "text@0.1 --side=host"):
        (answer,) = why(shop, f"{args} -p app")["answers"]
        assert (answer["features"], facts(answer)) == (["parse"], [["app", "derive", "text"]])
    assert "not built for the host" in shop.ensign("why host:store").stdout


def test_flags_values_and_unification_start_chains(shop):
    def causes(args):
        return [step["cause"] for step in why(shop, args)["answers"][0]["reasons"][0]["chain"]]

    assert "flag" in causes("paint -p app -F color")
    assert causes("db-sys/bundled --globals sys=static")[-1] == "value"
    assert causes("text/fast -p app --unify workspace")[0] == "unified"
    text = shop.ensign("why vendored --globals sys=static").stdout
    assert "`db-sys` has `sys=static` from the command line" in text
    assert why(shop, "app/dep:paint -F color")["answers"][0]["holds"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("paint", "optional dependency, which is off without `app/color` (app/Cargo.toml:"),
        ("fake", "only for its tests"),
        ("console", "only under `cfg(windows)`"),
        ("vendored", 'only under `cfg(global::sys = "static")`'),
        ("tool", "nothing depends on it"),
    ],
)
def test_it_says_why_a_package_is_not_built(shop, name, words):
    text = shop.ensign(f"why {name} -p app").stdout
    assert text.startswith(f"{name} v0.1.0 is not built") and words in text


def test_the_command_to_plan_comes_first(shop):
    assert facts(why(shop, "test fake")["answers"][0]) == [["app", "fake"]]


def test_members_that_are_resolved_apart_each_have_their_reasons(shop):
    answers = why(shop, "target:text --unify package")["answers"]
    assert {tuple(a["features"]): facts(a)[0][0] for a in answers} == {
        ("fast",): "tool",
        ("alloc", "io", "std"): "app",
    }


def test_a_cycle_of_features_is_no_reason(project):
    p = project(package("ring", at=".", features={"a": ["b"], "b": ["a"]}))
    assert [chain[-1:] for chain in facts(why(p, "ring/a -F a")["answers"][0])] == [["ring/a"]]


def test_it_explains_a_plan_that_has_a_conflict(rivals):
    rivals.ensign("plan", status=101)
    assert facts(why(rivals, "vm/v1")["answers"][0]) == [["app", "old", "vm/v1"]]
    assert facts(why(rivals, "vm/v2")["answers"][0]) == [["app", "new", "vm/v2"]]


def test_it_names_the_requests_that_a_global_overrules(rivals):
    overlay = """
        [workspace.metadata.ensign.overlay.vm.globals.engine]
        values = ["v1", "v2"]
        exclusive = true
        when.v1.features = ["v1"]
        when.v2.features = ["v2"]
    """
    rivals.write(workspace("app", toml=overlay, default_members=["app"]))
    for query in ("vm/v1", "global::engine"):
        text = rivals.ensign(f"why {query} --globals engine=v2").stdout
        assert "`old` asks for `vm/v1`, which `engine=v2` overrules (old/Cargo.toml:" in text


def test_a_global_has_its_chooser_and_all_who_spoke(project):
    p = project(
        workspace("app", default_members=["app"]),
        package(
            "app",
            main="fn main() {}",
            dependencies={"web": sibling("web"), "mail": sibling("mail")},
        ),
        package(
            "web", 'propose-globals = { tls = "rustls" }\n', dependencies={"net": sibling("net")}
        ),
        package("mail", 'set-globals = { tls = "native" }\n', dependencies={"net": sibling("net")}),
        package("net", TLS),
    )
    found = why(p, "global::tls")
    (answer,) = found["answers"]
    assert (answer["name"], answer["current"], answer["level"]) == ("net", ["rustls"], "proposal")
    assert answer["place"]["file"] == "web/Cargo.toml"
    assert ["app", "web"] in facts(answer)
    assert sorted(voice["text"] for voice in found["settings"]) == [
        "`mail` is no root, so it does not count that it sets `native`",
        "`web` proposes `rustls`",
    ]

    p.edit("mail/Cargo.toml", "set-globals", "propose-globals")
    p.ensign("plan", status=101)
    text = p.ensign("why net/global::tls").stdout
    assert "`web` proposes `rustls` (web/Cargo.toml:5)" in text
    assert "`mail` proposes `native` (mail/Cargo.toml:5)" in text


def test_the_sides_may_have_different_values(project):
    p = project(
        package(
            "app",
            at=".",
            build="fn main() {}",
            dependencies={"net": {"path": "net"}},
            build_dependencies={"net": {"path": "net"}},
        ),
        package("net", TLS + 'default = "native"\n'),
    )
    answers = why(p, "global::tls --globals host:tls=rustls")["answers"]
    assert [(a["side"], a["current"], a["level"]) for a in answers] == [
        ("target", ["native"], "default"),
        ("host", ["rustls"], "command-line"),
    ]
    assert len(why(p, "host:global::tls")["answers"]) == 1


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ("", "needs something to explain"),
        ("txet", "`text`"),
        ("text@2", "`text@0.1.0`"),
        ("text/stdd", "`std`"),
        ("text/", "a name is missing"),
        ("global::sis", "`sys`"),
        ("text/global::sys", "db-sys"),
        ("sys", "`global::sys`"),
        ("text store", "unexpected argument"),
        ("text --side left", "`left`"),
    ],
)
def test_a_bad_query_is_refused_with_what_is_near(shop, args, words):
    assert words in shop.ensign(f"why {args}", status=101).stderr
