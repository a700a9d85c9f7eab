"""Source in the native spelling is compiled from a mirror, which outlasts the compilation."""

import pytest

from support import package
from support.programs import NATIVE_DECLARATION

MAIN = """
mod part;
fn main() { print!("{} {}", cfg_str!("global::sys"), part::text()); }
"""


def app(project, part, main=MAIN):
    p = project(package("app", NATIVE_DECLARATION, at=".", main=main))
    p.write({"src/part.rs": part})
    return p


def returning(expression):
    return f"pub fn text() -> &'static str {{ {expression} }}"


def test_a_kept_mirror_follows_every_change(project):
    p = app(project, returning('"plain"'))
    assert p.ensign("run").stdout == "auto plain"
    steps = [
        ({"src/main.rs": MAIN.replace("{} {}", "{}+{}")}, "auto+plain"),
        ({"src/part.rs": returning('cfg_str!("global::sys")')}, "auto+auto"),
        ({"src/part.rs": returning('include_str!("../note")'), "note": "new"}, "auto+new"),
        ({"note": "newer"}, "auto+newer"),
    ]
    for files, printed in steps:
        p.write(files)
        assert p.ensign("run").stdout == printed
    (p.root / "src/part.rs").unlink()
    p.write({"src/part/mod.rs": returning('"moved"')})
    assert p.ensign("run").stdout == "auto+moved"


def test_a_damaged_mirror_is_mended(project):
    p = app(project, returning('"text"'))
    p.ensign("build")
    for damage in (lambda copy: copy.write_text("fn main() {}"), lambda copy: copy.unlink()):
        (copy,) = (p.target / "ensign/mirrors").rglob("main.rs")
        damage(copy)
        (p.root / "src/main.rs").touch()
        assert p.ensign("run").stdout == "auto text"


def test_source_reaches_the_target_directory_and_no_loop_stays(project):
    p = app(project, returning('include_str!("../target/made")'))
    p.write({"target/made": "made"})
    assert p.ensign("run").stdout == "auto made"
    mirrors = p.target / "ensign/mirrors"
    links = [path for path in mirrors.rglob("*") if path.is_symlink()]
    assert links
    assert not [link for link in links if link.resolve() in mirrors.resolve().parents]


@pytest.mark.parametrize(
    "way",
    [
        "mod /* between */ inner\n;",
        "pub(crate) mod\tr#inner;",
        '#[path\n=\nr"part/inner.rs"] mod other;',
        'include ! ("part/inner.rs");',
    ],
)
def test_a_global_is_found_however_its_file_is_named(project, way):
    p = app(project, way, main="mod part; fn main() {}")
    p.write({"src/part/inner.rs": '#[cfg(global /**/ :: sis = "auto")] fn f() {}'})
    error = p.ensign("check", status=101).stderr
    assert "undeclared global `sis`" in error
    assert "inner.rs:1" in error
