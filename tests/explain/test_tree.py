"""`ensign tree`, beside `cargo tree`."""

import difflib
import random
import re

import pytest

from support import host, package, workspace
from support.questions import WASM, WINDOWS
from support.seeds import seeds
from support.tangle import Tangle


def plain(p, args, **options):
    """The tree without the packages' versions and paths."""
    return re.sub(r" v0\.1\.0| \(/[^)]*\)", "", p.ensign(f"tree {args}", **options).stdout)


def random_flags(rng, tangle, member):
    def one_of(*choices):
        return rng.choice(choices).split()

    crate = rng.choice(tangle.crates)
    spec = f"{crate.name}@{crate.version}"
    return [
        *one_of("", "--workspace", "--workspace", f"-p {member.name}", f"-p {member.name} -F a"),
        *one_of("", "", "--all-features", "--no-default-features"),
        *one_of(
            "",
            "",
            "-e features",
            "-e features",
            "-e normal",
            "-e no-dev,features",
            "-e build,dev",
            "-e no-proc-macro",
        ),
        *one_of("", "", f"-i {spec}", f"-i {spec}", f"--prune {spec}"),
        *one_of("", "", "", "--depth 1", "--depth workspace", "--no-dedupe --depth 3"),
        *one_of("", "", "", "--prefix depth", "--prefix none", "--charset ascii"),
        *one_of(
            "",
            f"--target {host()}",
            f"--target {WINDOWS}",
            f"--target {WASM} --target {WINDOWS}",
            "--target all",
        ),
    ]


def avoid_cargos_faults(tangle):
    for crate in tangle.crates:
        # Unlike a build, `cargo tree` takes a package for a proc macro if an example of it is one.
        crate.targets = [target for target in crate.targets if "crate-type" not in target[1]]
        # It leaves out what a feature `d` enables if it first comes upon it through `d/f`.
        for key in {line.key for line in crate.lines} & set(crate.features):
            crate.features[key] = [f"dep:{key}"]


def cargo_merges_unlike_copies(p, flags):
    """Without `--target`, Cargo draws a package once if its two sides have the same features, whatever is beneath."""
    if "--target" in flags and "all" not in flags:
        return False
    whole = " ".join(flags)
    for narrowing in (r"(-i|--prune|--depth) \S+", r"-e features|,features"):
        whole = re.sub(narrowing, "", whole)
    found = p.ensign(f"tree {whole} -d --format json").json
    return any(
        len({(n["id"], *n["features"]) for n in found["nodes"] if n["name"] == duplicate["name"]})
        < duplicate["copies"]
        for duplicate in found["duplicates"]
    )


@pytest.mark.parametrize("seed", seeds(5))
def test_with_a_pattern_it_prints_what_cargo_tree_does(project, registry, seed):
    tangle, rng = Tangle(seed), random.Random(seed)
    avoid_cargos_faults(tangle)
    registry.publish(*tangle.published())
    p = project(tangle.files())
    equal = 0
    for _ in range(12):
        member = rng.choice(tangle.members)
        flags = [f"--manifest-path={member.folder}/Cargo.toml", *random_flags(rng, tangle, member)]
        theirs = p.cargo("tree", *flags, "-f", "{p} {f} {lib}", status=None)
        if theirs.status == 0 and not cargo_merges_unlike_copies(p, flags):
            ours = p.ensign("tree", *flags, "-f", "{p} {f} {lib}")
            lines = difflib.unified_diff(
                theirs.stdout.splitlines(), ours.stdout.splitlines(), lineterm=""
            )
            difference = "\n".join(lines)
            assert not difference, f"in {p.root}: {flags}\n{difference}"
            equal += 1
    assert equal


def test_it_shows_sides_and_values(shop):
    assert plain(shop, "-p app --globals sys=static") == (
        "app\n"
        "├── derive (proc-macro) [host]\n"
        "│   └── text [host]\n"
        "├── store\n"
        "│   ├── db-sys [sys=static]\n"
        "│   │   └── vendored\n"
        "│   └── text\n"
        "└── text\n"
        "[dev-dependencies]\n"
        "└── fake\n"
    )
    lines = plain(shop, "-p app --prefix none -f '{lib}|{s}|{g}|{f}|{{}}'").splitlines()
    assert {"db_sys|target|sys=dynamic||{}", "text|host||parse|{}"} <= set(lines)


def test_features_lead_back_to_a_value_or_to_unification(shop):
    lines = plain(shop, "-p app -e features -i db-sys --globals sys=static").splitlines()
    at = lines.index('├── db-sys feature "bundled"')
    assert lines[at + 1] == '│   └── db-sys global "sys=static"'
    assert 'text feature "fast" (unified)' in plain(
        shop, "-p app -e features -i text --unify workspace"
    )


def test_duplicates_say_why(shop):
    lines = plain(shop, "-p app -d").splitlines()
    assert lines[0] == "`text` is built twice:"
    reasons = "\n".join(line for line in lines if line.startswith("  the "))
    assert re.search(r"the host copy has the feature `parse`.*derive/Cargo.toml:\d+", reasons)
    assert re.search(
        r"the target copy has the feature `std` \(and with it .*`io`.*app/Cargo.toml:\d+", reasons
    )

    ours = shop.ensign("tree -p app -d -f '{p} {f}'")
    assert "built twice" in ours.stderr and "built twice" not in ours.stdout
    assert (
        "nothing to print" in shop.ensign("tree -p app -d --unify-target-host unify-if-both").stderr
    )


def test_duplicates_for_versions_values_members_and_what_lies_beneath(project, registry):
    registry.publish(package("rand", version="1.0.0"), package("rand", version="2.0.0"))
    level = '[globals.level]\nvalues = ["low", "high"]\ndefault = "low"\n'
    p = project(
        workspace("a", "b", exclude=["middle", "leaf"]),
        package(
            "a",
            dependencies={
                "rand": "1",
                "middle": {"path": "../middle"},
                "leaf": {"path": "../leaf", "features": ["x"]},
            },
        ),
        package(
            "b",
            build="fn main() {}",
            dependencies={"rand": "2", "middle": {"path": "../middle"}},
            build_dependencies={"leaf": {"path": "../leaf"}},
        ),
        package("middle", dependencies={"leaf": {"path": "../leaf"}}),
        package("leaf", level, features={"x": []}),
    )

    def reasons(args):
        found = p.ensign(f"tree -d --format json {args}").json["duplicates"]
        return {entry["name"]: "\n".join(entry["reasons"]) for entry in found}

    found = reasons("--unify package")
    assert re.search(
        r'version 1.0.0: `a` asks for "1" \(a/Cargo.toml:\d+\)\nversion 2.0.0: `b`', found["rand"]
    )
    assert "the target copy has the feature `x`" in found["leaf"]
    assert "the target copy for `a` has" in reasons("--unify package -e no-build")["leaf"]
    assert "different copies of `leaf`" in found["middle"]
    assert reasons("-p b") == {}
    assert (
        "the host copy has `level=high`, from the command line"
        in reasons("-p b --globals host:level=high")["leaf"]
    )


def test_json_and_dot_hold_the_same_graph(shop):
    graph = shop.ensign("tree -p app --format json").json
    nodes = graph["nodes"]
    edges = {(i, edge["to"]) for i, node in enumerate(nodes) for edge in node["edges"]}
    root = nodes[graph["roots"][0]]
    assert [(e["kind"], nodes[e["to"]]["name"]) for e in root["edges"]] == [
        ("normal", "derive"),
        ("normal", "store"),
        ("normal", "text"),
        ("dev", "fake"),
    ]
    assert [node["globals"] for node in nodes if node["name"] == "db-sys"] == [{"sys": ["dynamic"]}]

    dot = shop.ensign("tree -p app --format dot").stdout
    assert dot.startswith("digraph ") and dot.endswith("}\n")
    assert {(int(a), int(b)) for a, b in re.findall(r"(\d+) -> (\d+)", dot)} == edges
    assert [label.split()[0] for label in re.findall(r'\d+ \[label="(.*?)"', dot)] == [
        n["name"] for n in nodes
    ]
    assert len(shop.ensign("tree -p app --format json --depth 1 --prune fake").json["nodes"]) == 4


def test_a_strangers_text_stays_text(project):
    keys = {"license": "MIT\x1b[2J\nforged", "repository": "https://example.com/r"}
    p = project(package("odd", at=".", keys=keys), at='a "b" \\ c')
    assert p.ensign("tree -f '{l}|{r}'").stdout == "MIT\\u{1b}[2J forged|https://example.com/r\n"
    assert 'a \\"b\\" \\\\ c)"' in p.ensign("tree --format dot").stdout


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ("-f {x}", "unsupported pattern `x`"),
        ("-f {p", "expected `}`"),
        ("-e featurs", "`features`"),
        ("-e normal,no-dev", "cannot be mixed"),
        ("-e features -d", "--duplicates"),
        ("--depth deep", "`deep`"),
        ("--prefix x", "`indent`"),
        ("-i", "needs a package"),
        ("-i txet", "`text`"),
        ("--prune nothing", "did not match"),
    ],
)
def test_bad_flags_are_refused(shop, args, words):
    assert words in shop.ensign(f"tree {args}", status=101).stderr


def test_it_draws_a_plan_that_has_a_conflict(rivals):
    assert "vm|v1,v2" in rivals.ensign("tree -f {lib}|{f}").stdout
