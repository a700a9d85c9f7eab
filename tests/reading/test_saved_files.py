"""Files and folders as people really save and name them."""

import codecs

import pytest

from support import package, workspace

FILES = ["Cargo.toml", "app/Cargo.toml", "Cargo.lock"]


@pytest.fixture
def locked(reading):
    lines = {"dep": {"path": "../dep", "features": ["größe"]}}
    r = reading(
        workspace("app"),
        package("app", keys={"authors": ["Zoë"]}, dependencies=lines),
        package("dep", features={"größe": []}),
    )
    r.project.cargo("generate-lockfile")
    return r


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace(" = ", "\t=\t").replace("\n", " \n").rstrip().encode(),
    ],
    ids=["byte-order mark", "CRLF", "tabs and no last line ending"],
)
def test_files_that_read_like_clean_ones(locked, save):
    locked.project.write({name: save(locked.project.read(name)) for name in FILES})
    assert not locked.needs_cargo()
    assert locked.reads().unit("dep").features == ["größe"]


@pytest.mark.parametrize("name", FILES)
def test_utf16_is_named_as_the_cause(locked, name):
    locked.project.write({name: locked.project.read(name).encode("utf-16")})
    message = locked.refuses()
    assert "UTF-16" in message
    assert f"ws/{name}" in message


def test_a_legacy_code_page_is_named_as_the_cause(locked):
    locked.project.write({"app/Cargo.toml": locked.project.read("app/Cargo.toml").encode("cp1252")})
    message = locked.refuses()
    assert "UTF-8" in message
    assert "app/Cargo.toml:5" in message


def test_odd_folder_names_give_cargos_package_ids(reading):
    folders = ["with space", "é 日本", "a#b%20c", "q?\"'`$x", "{^|}<&>", "b\\s;=@+,~", "café"]
    names = ["p0", "p1", "p2", "p3", "p4", "p5", "café"]
    lines = {name: {"path": folder} for name, folder in zip(names, folders, strict=True)}
    r = reading(
        package("app", "[workspace]", at=".", dependencies=lines),
        *(package(name, at=line["path"]) for name, line in lines.items()),
        at="my [old] project",
    )
    plan = r.reads()
    assert plan.names == {"app", *names}
    assert r.project.plan("-p", plan.unit("p2").id).names == {"p2"}


def test_linked_members_keep_the_path_that_leads_to_them(reading):
    r = reading(
        workspace("crates/*"),
        package("linked", at="../elsewhere/linked", dependencies={"real": {"path": "../real"}}),
        package("real", at="crates/real"),
    )
    (r.project.root / "crates/linked").symlink_to("../../elsewhere/linked")
    (r.project.root / "crates/dangling").symlink_to("nowhere")
    assert r.reads().unit("linked").id.endswith("/ws/crates/linked#0.1.0")
    r.project.root.with_name("door").symlink_to("ws")
    assert "/door/" in r.reads("build --manifest-path ../door/Cargo.toml").unit("real").id


def test_a_manifest_that_is_no_file(reading):
    r = reading(workspace("a"), {"a/Cargo.toml/x": ""})
    assert "Is a directory" in r.refuses()
