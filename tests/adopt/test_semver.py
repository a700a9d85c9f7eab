"""`ensign semver` classifies changes, against a path, a git revision or a published version."""

import re

import pytest

from support import GitRepository, package, workspace


def sys_global(values='["a", "b"]', default='"a"', more=""):
    default = f"default = {default}\n" if default else ""
    values = f"values = {values}" if values.startswith("[") else values
    return f"[globals.sys]\n{values}\n{default}{more}\n"


def ranged(bounds):
    return sys_global(f'values.range = "{bounds}"', "9")


def library(toml, at=".", version="1.0.0"):
    return package("lib", toml, at=at, version=version)


def compare(project, old, new, status):
    project(library(old), at="old")
    p = project(library(new, version="1.1.0"))
    (found,) = p.ensign("semver ../old --format json", status=status).json["packages"]
    return p, found


SYS = sys_global()
CONTEXT = "context-dependent"
GLOBALS = {
    "a global is added": ("", SYS, "global-added", "compatible", "`sys` is added"),
    "with no default": ("", sys_global(default=""), "global-added", "breaking", "must set it"),
    "a global is removed": (SYS, "", "global-removed", CONTEXT, "`sys` is removed"),
    "a value is added": (SYS, sys_global('["a", "b", "c"]'), "value-added", "compatible", "`c`"),
    "a value is removed": (SYS, sys_global('["a"]'), "value-removed", CONTEXT, "`b`"),
    "a range grows": (ranged("8-99"), ranged("8-200"), "value-added", "compatible", "`100-200`"),
    "a range shrinks": (ranged("8-12"), ranged("9-12"), "value-removed", CONTEXT, "`8`"),
    "the default changes": (
        SYS,
        sys_global(default='"b"'),
        "default-changed",
        CONTEXT,
        "`a` to `b`",
    ),
    "on one platform": (
        SYS,
        SYS + "[target.'cfg(unix)'.globals.sys]\ndefault = 'b'",
        "default-changed",
        CONTEXT,
        "`b` for `cfg(unix)`",
    ),
    "the default goes": (SYS, sys_global(default=""), "default-removed", "breaking", "loses"),
    "the order changes": (
        sys_global(more="ordered = true"),
        sys_global('["b", "a"]', more="ordered = true"),
        "order-changed",
        CONTEXT,
        "`b`, `a`",
    ),
    "a value brings more": (SYS, SYS + "when.b.cfg = ['x']", "effect-changed", CONTEXT, "--cfg x"),
    "a requirement is added": (
        "",
        "require-globals.x = 'a'",
        "requirement-changed",
        CONTEXT,
        "`x`",
    ),
    "and loosened": (
        "require-globals.x = 'a'",
        "require-globals.x = ['a', 'b']",
        "requirement-changed",
        "compatible",
        "in place of `a`",
    ),
}


@pytest.mark.parametrize(("old", "new", "kind", "impact", "words"), GLOBALS.values(), ids=GLOBALS)
def test_changes_to_globals(project, old, new, kind, impact, words):
    _, found = compare(project, old, new, 101 if impact == "breaking" else 0)
    (change,) = found["changes"]
    assert (change["kind"], change["compatibility"], found["compatibility"]) == (
        kind,
        impact,
        impact,
    )
    assert words in change["message"]


def test_the_spelling_is_no_change(project):
    portable = sys_global('["b", "a"]', more="description = 'new'")
    _, found = compare(
        project, SYS, portable.replace("[globals", "[package.metadata.ensign.globals"), 0
    )
    assert (found["compatibility"], found["changes"]) == ("unchanged", [])


def features(*lines):
    """Lines such as "a provides x" or "c enables a"; a bare name is a plain feature."""
    text = "[features]\n"
    for name, *rest in map(str.split, lines):
        text += f"{name}.{rest[0]} = {rest[1:]}\n" if rest else f"{name} = []\n"
    return text


RIVALS = ("a provides x", "b provides x")
CAPABILITIES = {
    "two features become rivals": (features("a", "b"), features(*RIVALS), "breaking"),
    "a new feature joins": (features(*RIVALS), features(*RIVALS, "c provides x"), "compatible"),
    "an old one turns it on": (
        features(*RIVALS, "c"),
        features(*RIVALS, "c enables d", "d provides x"),
        "breaking",
    ),
    "it is renamed": (features(*RIVALS), features("a provides y", "b provides y"), "compatible"),
    "a provider is renamed": (
        features(*RIVALS),
        features("a enables c", "b provides x", "c provides x"),
        "compatible",
    ),
    "it becomes required": (
        features(*RIVALS),
        "requires = ['x']\n" + features(*RIVALS),
        "breaking",
    ),
    "by a new feature": (features(*RIVALS), features(*RIVALS, "c requires x"), "compatible"),
    "a provider stops": (
        features(*RIVALS, "c requires x"),
        features("a", "b provides x", "c requires x"),
        "breaking",
    ),
    "a provider goes": (features(*RIVALS), features("a provides x"), "breaking"),
    "it is dropped": (features(*RIVALS), features("a", "b"), "compatible"),
    "a global one is provided": ("", "provides = ['global:x']", CONTEXT),
    "a global one is withdrawn": ("provides = ['global:x']", "", CONTEXT),
}


@pytest.mark.parametrize(("old", "new", "impact"), CAPABILITIES.values(), ids=CAPABILITIES)
def test_changes_to_capabilities(project, old, new, impact):
    p, found = compare(project, old, new, 101 if impact == "breaking" else 0)
    assert found["compatibility"] == impact
    if impact == "breaking":
        flags = re.search(r": `(--[^`]*)`", found["changes"][0]["message"])[1]
        p.ensign(f"plan {flags}", cwd="../old")
        p.ensign(f"plan {flags}", status=101)


@pytest.mark.parametrize(("version", "status"), [("0.3.2-rc.1", 101), ("0.4.0", 0)])
def test_a_breaking_change_needs_an_incompatible_version(project, version, status):
    project(library(SYS, version="0.3.1"), at="old")
    p = project(library(sys_global(default=""), version=version))
    result = p.ensign("semver ../old/Cargo.toml", status=status)
    assert result.stdout.startswith(f"lib v0.3.1 -> v{version}: breaking\n")
    assert ("raise the first number" in result.stderr) == bool(status)


def test_a_git_revision_with_inheritance_and_a_member_that_moved(project, environment):
    def root(values, *members):
        shared = sys_global(values).replace("[globals", "[workspace.globals")
        return workspace(*members, toml=shared, package={"version": "1.0.0"})

    member = library("[globals.sys]\nworkspace = true", at="lib", version={"workspace": True})
    p = project(root('["a", "b"]', "lib"), member, at="repo/rust é")
    repository = GitRepository(p.root.parent, environment)
    repository.commit()
    repository.git("tag", "v1")
    (p.root / "lib").rename(p.root / "moved")
    p.write(root('["a", "c"]', "moved", "fresh"), package("fresh"))
    index = (repository.root / ".git/index").read_bytes()

    result = p.ensign("semver v1")
    assert result.stdout == (
        "lib v1.0.0 -> v1.0.0: context-dependent\n"
        "  context-dependent  global `sys` no longer takes `b`\n"
        "  compatible         global `sys` now takes `c`\n"
    )
    assert "no package `fresh`" in result.stderr
    assert (repository.root / ".git/index").read_bytes() == index
    assert "none of the selected" in p.ensign("semver HEAD -p fresh", status=101).stderr
    assert "`v2` is neither" in p.ensign("semver v2", status=101).stderr


def test_a_published_version(project, registry, other_registry):
    portable = SYS.replace("[globals", "[package.metadata.ensign.globals")
    registry.publish(library(portable), library("", version="1.0.1"))
    other_registry.publish(library(""))
    p = project(library(sys_global('["a"]'), version="1.1.0"))
    assert "no longer takes `b`" in p.ensign("semver 1.0.0").stdout
    assert "`sys` is added" in p.ensign("semver lib@1.0.1").stdout
    assert "`sys` is added" in p.ensign("semver 1.0.0 --registry other").stdout
    assert "cannot get `lib` v0.9.0" in p.ensign("semver 0.9.0", status=101).stderr
    assert not (p.root / "Cargo.lock").exists()
