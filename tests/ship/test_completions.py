"""Completion: what ensign offers, and that each shell takes it."""

import pytest

from support import package, workspace


@pytest.fixture
def app(project):
    declared = """
        [globals.sys]
        description = "How to link\\u001b[2J"
        values = ["static", "dynamic"]
        default = "dynamic"
        [globals.depth]
        values.range = "8-10"
        default = 8
    """
    return project(
        workspace("app", default_members=["app"]),
        package("zlib", declared, features={"gzip": []}),
        package(
            "app",
            '[[bin]]\nname = "$(boom)"\npath = "src/main.rs"',
            files={"src/bin/tool.rs": ""},
            main="",
            features={"fast": [], "full": []},
            dependencies={"zlib": {"path": "../zlib"}},
        ),
    )


def offered(p, line):
    result = p.ensign("completions", "--line", line)
    assert result.stderr == ""
    assert "\033" not in result.stdout
    return sorted(row.split("\t")[0] for row in result.stdout.splitlines())


def test_what_is_offered(app):
    cases = {
        "ensign matr": ["matrix"],
        "ensign +nightly -q prove --nev": ["--never"],
        "ensign build --globals ": ["depth=", "sys="],
        "ensign build --globals sys=": ["sys=dynamic", "sys=static"],
        "ensign build --globals=sys=static,depth=1": ["--globals=sys=static,depth=10"],
        "ensign build --globals 'host:zlib/sys=s": ["host:zlib/sys=static"],
        "ensign check -F fast,fu": ["fast,full"],
        "ensign check -p zlib --features ": ["gzip"],
        "ensign prove --never zlib/": ["zlib/gzip"],
        "ensign build -p ": ["app", "zlib"],
        "ensign run --bin ": ["tool"],
        "ensign build --unify p": ["package"],
        "ensign plan b": ["bench", "build"],
        "ensign why global::s": ["global::sys"],
        "ensign run -- --": [],
        "ensign build --manifest-path nowhere/Cargo.toml --globals ": [],
    }
    assert {line: offered(app, line) for line in cases} == cases
    assert sorted(path.name for path in app.root.iterdir()) == ["Cargo.toml", "app", "zlib"]
    assert "`zsh`" in app.ensign("completions powershell", status=101).stderr


def test_globals_of_downloaded_crates_are_offered(project, registry):
    declared = '[package.metadata.ensign.globals.tls]\nvalues = ["native", "rustls"]'
    registry.publish(package("http", declared))
    p = project(package("app", at=".", dependencies={"http": "0.1"}))
    p.cargo("fetch")
    assert offered(p, "ensign build --globals tls=r") == ["tls=rustls"]


@pytest.mark.parametrize("shell", ["bash", "zsh"])
def test_tab_completes_a_global_and_then_its_value(app, terminal, shell):
    script = app.ensign("completions", shell).stdout
    app.write(
        {
            "bashrc": f"PS1='ready>'\n{script}",
            "functions/_ensign": script,
            ".zshrc": "PS1='ready>'; bindkey -e; fpath+=$PWD/functions\n"
            "autoload compinit; compinit -u -D",
        }
    )
    command = {"bash": ["bash", "--rcfile", "bashrc"], "zsh": ["zsh", "--no-globalrcs"]}[shell]
    keys = "ensign buil\t--glob\tdepth=9,sy\tst\t> line; exit\001echo \r"
    terminal(app, command, {"ZDOTDIR": str(app.root), "HOME": str(app.root)}, "ready>", keys)
    assert app.read("line") == "ensign build --globals depth=9,sys=static\n"


def test_fish_completes_values_and_falls_back_on_files(app):
    ask = "ensign completions fish | source; complete -C $argv[1]"
    env = {"HOME": app.root}
    values = app.run(["fish", "-N", "-c", ask, "ensign build --globals sys="], env=env).stdout
    assert values.split() == ["sys=dynamic", "sys=static"]
    files = app.run(["fish", "-N", "-c", ask, "ensign build --manifest-path Carg"], env=env).stdout
    assert files.split()[0] == "Cargo.toml"
