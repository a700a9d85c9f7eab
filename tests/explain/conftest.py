"""A workspace with something of everything to explain."""

import pytest

from support import package, sibling, workspace

SYS = """
[globals.sys]
description = "How to link the C library"
values = ["static", "dynamic"]
default = "dynamic"
when.static.features = ["bundled"]

[features]
bundled = []

[target.'cfg(global::sys = "static")'.dependencies]
vendored = { path = "../vendored" }
"""


@pytest.fixture
def shop(project):
    """`app` and `tool` want different features of `text`, and so does `app`'s proc macro."""
    leaves = ["vendored", "paint", "fake", "console"]
    return project(
        workspace("app", "tool", exclude=["store", "db-sys", "derive", "text", *leaves]),
        package(
            "app",
            main="fn main() {}",
            features={"color": ["dep:paint"]},
            dependencies={
                "store": sibling("store"),
                "derive": sibling("derive"),
                "text": sibling("text", "std"),
                "paint": sibling("paint", optional=True),
            },
            dev_dependencies={"fake": sibling("fake")},
            target={"cfg(windows)": {"dependencies": {"console": sibling("console")}}},
        ),
        package("tool", main="fn main() {}", dependencies={"text": sibling("text", "fast")}),
        package(
            "store",
            dependencies={"db-sys": sibling("db-sys"), "text": sibling("text", "alloc")},
        ),
        package("db-sys", SYS),
        package("derive", proc_macro=True, dependencies={"text": sibling("text", "parse")}),
        package(
            "text",
            features={"std": ["alloc", "io"], "io": [], "alloc": [], "parse": [], "fast": []},
        ),
        *map(package, leaves),
    )


@pytest.fixture
def rivals(project):
    """Two libraries ask for rival features of `vm`, so that a build is refused."""
    features = {name: {"provides": ["engine"]} for name in ("v1", "v2", "v3")}
    return project(
        workspace("app", default_members=["app"]),
        package(
            "app", main="fn main() {}", dependencies={"old": sibling("old"), "new": sibling("new")}
        ),
        package("old", dependencies={"vm": sibling("vm", "v1")}),
        package("new", dependencies={"vm": sibling("vm", "v2")}),
        package("vm", features=features),
    )
