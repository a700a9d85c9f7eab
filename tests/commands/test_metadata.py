"""`metadata`, the rest of Cargo's own commands, and plug-ins."""

import json
import os
import sys

from commands.subscribers import publish_both, switching
from support import ENSIGN, host, package, workspace


def resolved(document, name):
    """The features and the dependencies' names of a package, as Cargo resolved it."""
    names = {entry["id"]: entry["name"] for entry in document["packages"]}
    assert {node["id"] for node in document["resolve"]["nodes"]} == set(names)
    node = next(node for node in document["resolve"]["nodes"] if names[node["id"]] == name)
    assert node["dependencies"] == sorted(dep["pkg"] for dep in node["deps"])
    lines = next(entry for entry in document["packages"] if entry["name"] == name)["dependencies"]
    for dep in node["deps"]:
        written = [line for line in lines if line["name"] == names[dep["pkg"]]]
        assert dep["dep_kinds"] == [{key: w[key] for key in ("kind", "target")} for w in written]
    return node["features"], sorted(names[other] for other in node["dependencies"])


def test_a_plain_workspace_gets_cargos_own_answer(project):
    p = project(
        workspace("a", "b"), package("a"), package("b", dependencies={"a": {"path": "../a"}})
    )
    for flags in ("--format-version 1", "--format-version=1 --no-deps"):
        assert p.ensign(f"metadata {flags}").stdout == p.cargo(f"metadata {flags}").stdout


def test_metadata_has_the_users_paths_and_follows_the_values(project, registry):
    publish_both(registry)
    registry.publish(package("extra", version="1.0.0"))
    p = project(
        workspace("app"),
        switching(at="app", dependencies={"extra": {"version": "1", "optional": True}}),
        at='a "b" é',
    )
    p.edit("app/Cargo.toml", "default =", 'when.static.features = ["extra"]\ndefault =')
    for flags in ("", f"--filter-platform {host()}"):
        result = p.ensign(f"metadata --format-version 1 {flags}", cwd="app")
        assert "replica" not in result.stdout
        assert "ensign-pin" not in result.stdout
        assert resolved(result.json, "app") == ([], ["probe"])
        document = p.ensign(f"metadata --format-version 1 --globals sys=static {flags}").json
        assert resolved(document, "app") == (["extra"], ["extra", "vendored"])

    app = next(entry for entry in document["packages"] if entry["name"] == "app")
    assert document["workspace_root"] == str(p.root)
    assert document["target_directory"] == str(p.target)
    assert document["workspace_members"] == [app["id"]] == [p.plan().unit("app").id]
    assert app["targets"][0]["src_path"] == str(p.root / "app/src/main.rs")
    assert p.ensign("pkgid -p app").stdout == app["id"] + "\n"
    root = p.ensign("locate-project --workspace --message-format plain", cwd="app")
    assert root.stdout == f"{p.root}/Cargo.toml\n"


PLUGIN = f"""#!{sys.executable}
import json, os, subprocess, sys
def ask(*args):
    return subprocess.run([os.environ["CARGO"], *args], stdout=subprocess.PIPE, text=True).stdout
print(json.dumps({{"arguments": sys.argv[1:], "cargo": os.environ["CARGO"], "version": ask("-vV"),
                  "output": ask("--color=never", "run", "-q")}}))
sys.exit(7)
"""


def test_a_plugin_builds_through_ensign(project, registry):
    publish_both(registry)
    p = project(switching(), {"bin/cargo-tool": PLUGIN})
    (p.root / "bin/cargo-tool").chmod(0o755)
    env = {"PATH": f"{p.root / 'bin'}{os.pathsep}{p.env['PATH']}"}
    result = p.ensign("tool go -xy --globals sys=static --release -- --globals", env=env, status=7)
    seen = json.loads(result.stdout)
    assert seen["arguments"] == ["tool", "go", "-xy", "--release", "--", "--globals"]
    assert seen["cargo"] == str(ENSIGN.resolve())
    assert seen["version"] == p.cargo("-vV").stdout
    assert seen["output"] == "static\n"
    assert "did you mean" in p.ensign("tool --globals sys=statik", env=env, status=101).stderr


def test_other_commands_are_cargos(project):
    p = project(workspace("app"), switching(at="app"))
    assert "warning" not in p.ensign("new --vcs none --lib fresh").stderr
    members = p.ensign("metadata --format-version 1 --no-deps").json["packages"]
    assert sorted(member["name"] for member in members) == ["app", "fresh"]
    assert p.ensign("version").stdout == p.cargo("version").stdout
    assert "no such command: `nonsense`" in p.ensign("nonsense", status=101).stderr
