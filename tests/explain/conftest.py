"""A workspace with something of everything to explain."""

import pytest

from support import package, workspace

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


def path(name, **keys):
    return {"path": f"../{name}", **keys}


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
                "store": path("store"),
                "derive": path("derive"),
                "text": path("text", features=["std"]),
                "paint": path("paint", optional=True),
            },
            dev_dependencies={"fake": path("fake")},
            target={"cfg(windows)": {"dependencies": {"console": path("console")}}},
        ),
        package(
            "tool", main="fn main() {}", dependencies={"text": path("text", features=["fast"])}
        ),
        package(
            "store",
            dependencies={"db-sys": path("db-sys"), "text": path("text", features=["alloc"])},
        ),
        package("db-sys", SYS),
        package("derive", proc_macro=True, dependencies={"text": path("text", features=["parse"])}),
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
        package("app", main="fn main() {}", dependencies={"old": path("old"), "new": path("new")}),
        package("old", dependencies={"vm": path("vm", features=["v1"])}),
        package("new", dependencies={"vm": path("vm", features=["v2"])}),
        package("vm", features=features),
    )
