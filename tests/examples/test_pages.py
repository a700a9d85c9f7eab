"""Every snippet of the guides, and every command of the examples' README."""

import pytest

from examples.pages import sections, try_section
from support import REPOSITORY

PAGES = ["examples/README.md", "docs/applications.md", "docs/libraries.md", "docs/catalog.md"]


def needs_registry(section):
    return any(
        "git-tool" in (section.title, place) or (place.startswith("+") and "[dependencies]" in text)
        for _, place, text in section.blocks
    )


@pytest.mark.parametrize(
    "section",
    [
        pytest.param(section, marks=[pytest.mark.real_crates] * needs_registry(section))
        for page in PAGES
        for section in sections(page)
    ],
    ids=str,
)
def test_a_section_says_what_happens(project, section):
    try_section(project, section)


def test_the_readme_shows_every_example():
    folders = {path.parent.name for path in REPOSITORY.glob("examples/*/Cargo.toml")}
    assert {section.title for section in sections("examples/README.md")} == folders
