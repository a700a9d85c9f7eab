"""Each entry of the catalog, held against the crate as it is published."""

import itertools
import re

import pytest

from catalog.published import CATALOG, app, covered
from support import REPOSITORY, Plan

pytestmark = pytest.mark.real_crates
each_crate = pytest.mark.parametrize("name", CATALOG)


def declarations(overlays):
    return [item for overlay in overlays for item in overlay.get("globals", {}).items()]


def effects(overlay):
    return [e for _, table in declarations([overlay]) for e in table.get("when", {}).values()]


def named_features(overlay):
    yield from overlay.get("features", {})
    yield from overlay.get("unless-features", [])
    for effect in effects(overlay):
        yield from effect.get("features", []) + effect.get("keeps", [])
    for _, declaration in declarations([overlay]):
        if "features" in declaration["values"]:
            yield from declaration["values"]["features"]


def overruled(release, declaration, value):
    """The features that only the other values name."""
    when = declaration.get("when", {})
    named = {
        name: {*features, *when.get(name, {}).get("keeps", [])}
        for name, features in release.values(declaration).items()
    }
    return set().union(*named.values()) - named[value]


def ends(items):
    return [*items[:1], *items[1:][-1:]]


def sample(values):
    """All values of a global, unless they are a long list of chips or rates."""
    return list(values) if len(values) < 12 else ends(list(values))


@each_crate
def test_every_feature_exists_in_every_release_covered(name):
    for overlay in CATALOG[name]:
        assert covered(name, overlay), f"nothing is published in {overlay['version']}"
        for release in covered(name, overlay):
            missing = [f for f in named_features(overlay) if not release.matching(f)]
            assert not missing, release.version


@each_crate
def test_no_feature_implies_its_own_rival(name):
    """An alias or a refinement that counted as a provider would fail builds that work."""
    for release in covered(name):
        for overlay in release.overlays:
            for capability, providers in release.providers(overlay).items():
                rivals = set(providers)
                for feature in [*providers, "default"]:
                    implied = release.implied_by([feature]) & rivals
                    assert len(implied) <= 1, (release.version, capability, feature)
        for _, declaration in declarations(release.overlays):
            values = release.values(declaration)
            for value in sample(values):
                lost = release.implied_by(values[value]) & overruled(release, declaration, value)
                assert not lost, (release.version, value)


@each_crate
def test_a_global_is_declared_once_and_has_no_default(name):
    for release in covered(name):
        declared = declarations(release.overlays)
        assert len(declared) == len(dict(declared)), release.version
        assert not [key for key, table in declared if "default" in table]


@each_crate
def test_the_source_reads_each_cfg_and_variable(name):
    for overlay in CATALOG[name]:
        cfgs = [cfg for effect in effects(overlay) for cfg in effect.get("cfg", [])]
        for release in ends(covered(name, overlay)) if cfgs else []:
            source = release.rust_source().replace(" = ", "=")
            assert [cfg for cfg in cfgs if cfg not in source] == [], release.version
        # Older releases may not know a variable yet, which does no harm.
        variables = {variable for effect in effects(overlay) for variable in effect.get("env", {})}
        source = covered(name, overlay)[-1].rust_source() if variables else ""
        for variable in variables:
            assert f'"{variable}"' in source or re.sub("^[^_]+", "{}", variable) in source


@pytest.mark.parametrize("end", [0, -1], ids=["oldest", "newest"])
@each_crate
def test_each_value_plans_on_the_real_crate(project, name, end):
    release = covered(name)[end]
    p = project(app({name: f"={release.version}"}))
    declared = dict(declarations(release.overlays))
    firsts = {key: next(iter(release.values(table))) for key, table in declared.items()}
    choices = [(key, v) for key, table in declared.items() for v in sample(release.values(table))]
    if not choices:
        assert "warning" not in p.ensign("plan --ignore-rust-version").stderr
    for key, value in choices:
        settings = ",".join(f"{k}={v}" for k, v in (firsts | {key: value}).items())
        features = release.values(declared[key])[value]
        result = p.ensign(
            f"plan --ignore-rust-version --format json --globals {settings}", status=None
        )
        if "failed to select a version" in result.stderr:
            # A release may name a dependency that was yanked, or that a mirror does not have yet.
            line = {"version": f"={release.version}", "features": features}
            project(app({name: line}), at=value).cargo("generate-lockfile", status=101)
            continue
        assert result.status == 0, str(result)
        (unit,) = Plan(result.json).roots[0].deps
        assert unit.globals[key] == [value]
        assert set(features) <= set(unit.features)
        if declared[key].get("exclusive"):
            assert not overruled(release, declared[key], value) & set(unit.features)


@pytest.mark.parametrize("name", ["critical-section", "embassy-time-driver", "log"])
def test_cargo_refuses_what_the_catalog_refuses(project, name):
    """For the crates that compile in a moment; a warning must go with a build that works."""
    for number, overlay in enumerate(CATALOG[name]):
        release = covered(name, overlay)[0]
        for capability, providers in release.providers(overlay).items():
            for pair in ends(list(itertools.pairwise(providers))):
                line = {"version": f"={release.version}", "features": list(pair)}
                p = project(app({name: line}), at=f"ws{number}")
                status = 0 if capability in overlay.get("advisory", {}) else 101
                checked = p.cargo("check", status=status)
                assert status == 0 or f"could not compile `{name}`" in checked.stderr
                assert f"`{capability}`" in p.ensign("plan", status=status).stderr


def test_the_manual_lists_each_crate_and_global():
    manual = (REPOSITORY / "docs/catalog.md").read_text()
    globals_ = {f"`{key}`" for overlays in CATALOG.values() for key, _ in declarations(overlays)}
    words = set(re.findall(r"`[\w-]+`|[\w-]+", manual))
    assert (set(CATALOG) | globals_) - words == set()
