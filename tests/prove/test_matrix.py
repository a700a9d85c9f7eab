"""What `matrix` prints, and what `matrix --run` does."""

import itertools
import json
import re

from support import ENSIGN, REPOSITORY, package, workspace
from support.choices import parse


def rows(p, args=""):
    return [row["args"] for row in p.ensign(f"matrix {args} --format json").json["include"]]


def items(args, flag):
    return {item for kind, item in parse(args) if kind == flag}


def test_200_features_in_50_groups_take_at_most_50_rows(project):
    group_of = {f"g{group}_{i}": group for group in range(50) for i in range(4)}
    features = {name: {"provides": [f"group{group}"]} for name, group in group_of.items()}
    p = project(package("choices", at=".", features=features))
    assert "200 features" in p.ensign("prove").stderr
    chosen = [items(args, "--features") for args in rows(p)]
    assert len(chosen) <= 50
    assert all(len({group_of[name] for name in row}) == len(row) for row in chosen)
    for a, b in itertools.combinations(group_of, 2):
        states = {(a in row, b in row) for row in chosen}
        assert len(states) == (3 if group_of[a] == group_of[b] else 4), (a, b)


def test_the_forms_of_output(project):
    p = project(package("app", at=".", features={"a": []}))
    lines = ["-p app --no-default-features", "-p app --no-default-features --features a"]
    assert p.ensign("matrix").json == {"include": [{"args": line} for line in lines]}
    assert p.ensign("matrix").stdout.count("\n") == 1, "$GITHUB_OUTPUT takes one line"
    assert p.ensign("matrix --format human").stdout.splitlines() == lines
    assert rows(p, "--release --features a") == [f"{lines[1]} --release"]
    assert len(rows(p, "--strength 9")) == 2
    for wrong in ("--strength 0", "--strength two", "--run ''", '--run "\'"', "--all-features"):
        assert wrong.split()[0] in p.ensign(f"matrix {wrong}", status=101).stderr


def test_too_many_combinations_are_refused(project):
    p = project(package("app", at=".", features={f"f{i}": [] for i in range(100)}))
    assert "lower `--strength`" in p.ensign("matrix --strength 6", status=101).stderr


def test_members_are_combined_unless_they_are_resolved_apart(project):
    p = project(
        workspace("a", "b", "plain"),
        package("a", features={"x": []}),
        package("b", features={"y": []}),
        package("plain"),
    )
    assert any("plain" in items(args, "-p") for args in rows(p))
    together = [args for args in rows(p) if items(args, "-p") >= {"a", "b"}]
    assert len({frozenset(items(args, "--features")) for args in together}) == 4
    assert sorted(args.split(" --unify")[0] for args in rows(p, "--unify package")) == [
        "-p a --no-default-features",
        "-p a --no-default-features --features a/x",
        "-p b --no-default-features",
        "-p b --no-default-features --features b/y",
        "-p plain --no-default-features",
    ]


def test_rows_that_add_little_come_first(project):
    p = project(
        workspace("app"),
        package("heavy"),
        package(
            "app",
            dependencies={"heavy": {"path": "../heavy", "optional": True}},
            features={"a": ["dep:heavy"], "b": [], "c": []},
        ),
    )
    heavy = ["a" in items(args, "--features") for args in rows(p, "-p app")]
    assert heavy == sorted(heavy)


def test_all_features_on_rivals_points_here(project):
    features = {name: {"provides": ["backend"]} for name in ("a", "b")}
    p = project(package("app", at=".", features=features))
    assert "ensign matrix" in p.ensign("check --all-features", status=101).stderr


def test_run_shrinks_a_failure_to_the_flags_that_cause_it(project):
    source = """
        #[cfg(all(feature = "b", global::size = "large"))]
        compile_error!("b cannot be large");
    """
    p = project(
        package(
            "app",
            '[globals.size]\nvalues = ["small", "large"]\ndefault = "small"',
            at=".",
            lib=source,
            features={"a": [], "b": [], "c": [], "full": ["a", "b"]},
        )
    )
    smallest = "-p app --no-default-features --features b --globals size=large"
    result = p.ensign("matrix --run check --format json", status=101)
    for row in result.json["include"]:
        broken = bool({"b", "full"} & items(row["args"], "--features")) and "large" in row["args"]
        assert (row["status"], row.get("smallest")) == ((101, smallest) if broken else (0, None))
    assert result.stderr.count("error: b cannot be large") == 1
    assert f"Running [1/{len(result.json['include'])}] -p app" in result.stderr
    assert f"`ensign check {smallest}` fails" in result.stderr

    table = p.ensign("matrix --run check --features b,c", status=101).stdout
    assert "FAILED" in table
    assert "\nok " in table
    assert "smallest:  -p app --no-default-features --features b,c --globals size=large" in table


def test_run_keeps_a_commands_own_arguments_after_the_flags(project):
    main = 'fn main() { assert_eq!(std::env::args().nth(1).unwrap(), "two words"); }'
    p = project(package("app", at="app", main=main, features={"a": []}))
    command = "run -- 'two words'"
    result = p.ensign("matrix", "--run", command, "--manifest-path", "app/Cargo.toml")
    assert result.stdout.count("\nok ") == 2
    assert "Finished all 2 configurations" in result.stderr


def test_the_steps_of_the_workflow_in_the_manual_work(project, tmp_path):
    page = (REPOSITORY / "docs/prove.md").read_text()
    (listing,) = re.findall(r"run: \|\n((?: {10}.*\n)+)", page)
    (testing,) = re.findall(r"run: (.*xargs.*)", page)
    declared = '[globals.limit]\nvalues.expr = true\ndefault = "2 * (3 + 4)"'
    test = '#[test] fn limit() { assert_eq!(cfg_expr!("global::limit"), 14); }'
    p = project(package("app", declared, at=".", lib=test))
    p.ensign("generate-lockfile")
    env = {"PATH": f"{ENSIGN.parent}:{p.env['PATH']}", "GITHUB_OUTPUT": tmp_path / "output"}
    p.run(["bash", "-ec", listing], env=env)
    (row,) = json.loads((tmp_path / "output").read_text().removeprefix("matrix="))["include"]
    assert "1 passed" in p.run(["bash", "-ec", testing], env=env | {"ARGS": row["args"]}).stdout


def test_roots_that_disagree_on_a_global_of_the_catalog_are_settled(project, registry):
    features = {"bundled": [], "bundled_bindings": [], "bundled-windows": []}
    registry.publish(package("libsqlite3-sys", version="0.30.0", features=features))
    shared = {
        "main": "",
        "dependencies": {"libsqlite3-sys": "0.30"},
        "features": {f"f{i}": [] for i in range(12)},
    }
    p = project(
        workspace("a", "b"),
        package("a", 'set-globals.sys = "static"', **shared),
        package("b", **shared),
    )
    result = p.ensign("matrix --format human")
    assert "warning" not in result.stderr
    for args in result.stdout.splitlines():
        assert ("--globals sys=static" in args) == (items(args, "-p") == {"a", "b"})
        p.plan(args)
    assert "--globals" not in p.ensign("matrix -p a").stdout


def test_rows_name_no_path_when_a_test_depends_on_the_published_self(project, registry):
    registry.publish(package("app"), package("helper", dependencies={"app": "0.1"}))
    p = project(package("app", at=".", dev_dependencies={"helper": "0.1"}, features={"a": []}))
    assert rows(p) == ["--no-default-features", "--no-default-features --features a"]
