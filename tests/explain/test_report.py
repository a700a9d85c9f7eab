"""`ensign report`, in Chromium."""

import pytest

from explain.browser import Browser
from support import package, sibling, workspace


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(chromium):
    """Writes and opens a project's report, which must ask for nothing else and raise no error."""
    opened = []

    def open_report(p, args=""):
        p.ensign(f"report --output page.html {args}")
        opened.append(p.root / "page.html")
        chromium.open(opened[-1])
        return chromium

    yield open_report
    assert chromium.errors == []
    assert chromium.requests == [opened[-1].as_uri()]


def test_clicking_a_feature_shows_why_it_is_on(shop, show):
    page = show(shop, "-p app --globals sys=static")
    assert len(page.texts("#graph a")) == len(shop.plan("-p app --globals sys=static").units)
    page.click("#graph a:not(.host)", "text")
    page.click("#unit .chip", "alloc")
    chains = page.texts("#why ol")
    assert len(chains) == 2 and any("store/Cargo.toml" in chain for chain in chains)
    assert any('std = ["alloc", "io"]' in chain for chain in chains)

    page.click("#unit .chip", "fast")
    assert page.texts("#why h3") == ["text/fast is off"]
    page.evaluate(
        "new Promise(r => { addEventListener('hashchange', () => r()); history.back(); })"
    )
    assert page.texts("#why ol") == chains

    assert page.texts("#globals td")[1:3] == ["static", "the command line"]
    assert "the host copy has the feature parse" in page.texts("#duplicates .card")[0]
    page.click("#globals a", "db-sys")
    assert page.texts("#unit .chip") == ["sys=static", "bundled"]


def test_search_finds_packages_features_and_values(shop, show):
    page = show(shop)
    for query, found in (
        ("STOR", ["store0.1.0"]),
        ("parse", ["text/parse0.1.0host"]),
        ("text/al", ["text/alloc0.1.0"]),
        ("sys=dy", ["db-sys sys=dynamic0.1.0"]),
        ("(", []),
    ):
        page.type("#search", query)
        assert page.texts("#results a") == found


def test_a_conflict_is_shown_with_its_providers(rivals, show):
    page = show(rivals)
    (problem,) = page.texts("#problems pre")
    assert "old/Cargo.toml" in problem and "new/Cargo.toml" in problem
    assert page.texts("#capabilities .chip:not(.off)") == ["v1", "v2"]
    page.click("#capabilities .chip", "v2")
    assert "new/Cargo.toml" in page.texts("#why ol")[0]


def test_a_strangers_text_stays_text(project, show):
    text = "</script><!--<script>/* data */<img src=x onerror=alert(1)>&amp; \u2028 $& 'x'"
    declaration = {"odd": {"description": text, "values": {"any": True}, "default": text}}
    p = project(
        package("app", '[dependencies]\nodd = { path = "odd" } # <b>bold</b>\n', at="."),
        package(
            "odd",
            globals=declaration,
            features={"default": ["__proto__", "constructor"], "__proto__": [], "constructor": []},
        ),
        at="<i>x",
    )
    page = show(p)
    assert page.texts("h1") == ["<i>x"]
    assert page.texts("#globals h3 .muted") == page.texts("#globals .chip") == [text]
    page.click("#graph a", "odd")
    page.click("#unit .chip", "__proto__")
    assert "# <b>bold</b>" in page.texts("#why ol")[0]
    assert page.texts("img, b, i") == []


def test_a_thousand_packages_make_a_page_of_few_elements(project, show):
    def layer(number):
        below = {number * 2 + 1, number * 2 + 2, number + 97, 999}
        deps = {f"p{n}": sibling(f"p{n}", "a") for n in below if number < n < 1000}
        return package(f"p{number}", features={"a": ["b"], "b": []}, dependencies=deps)

    page = show(project(workspace("p0"), *map(layer, range(1000))), "-p p0")
    assert page.evaluate("document.querySelectorAll('*').length") < 2000
    page.type("#search", "p999/a")
    page.click("#results a")
    assert page.texts("#why h3") == ["Why p999/a is on999 reasons"]
    assert len(page.texts("#graph a")) >= 1000
    page.click("#why button")
    assert len(page.texts("#why ol")) == 40


def test_where_it_is_written(shop):
    assert "report.html" in shop.ensign("report").stderr
    page = (shop.target / "ensign/report.html").read_text()
    assert shop.ensign("report --output -").stdout == page
    shop.ensign("report --output new/folder/r.html")
    assert shop.read("new/folder/r.html") == page
    assert "failed to write" in shop.ensign("report --output app", status=101).stderr

    units = shop.ensign("report test --format json").json["units"]
    planned = shop.plan("test").document["units"]
    assert [{key: unit[key] for key in planned[0]} for unit in units] == planned
