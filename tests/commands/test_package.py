"""`package` and `publish` write crates for both plain Cargo and ensign."""

import http.server
import json
import struct
import tarfile
import threading

from commands.subscribers import SYS, VALUE, publish_both, switching
from support import package, workspace

ABOUT = {"description": "-", "license": "MIT", "repository": "-"}

GLOBALS = """
    [globals]
    sys.workspace = true
    size = { values.range = "1-1000", default = 16 }
    map = { values.path = true, default = "std::collections::BTreeSet<u8>" }
    apis = { values = ["gl", "vulkan"], multi = true, default = ["gl"] }

    [globals.log]
    values = ["on", "off"]
    default = "on"
    when.on = { features = ["verbose"], cfg = ["logs"], env = { LOG_NAME = "a \\"b\\"" } }

    [target.'cfg(unix)'.globals.apis]
    default = ["vulkan"]

    [features.verbose]
    provides = ["noise"]

    [lints]
    workspace = true

    [target.'cfg(global::sys = "dynamic")'.dependencies]
    probe = "1"
    [target.'cfg(global::apis = "vulkan")'.dependencies]
    vendored = "1"
"""

LIBRARY = """
    #![deny(warnings)]
    //! ```
    //! assert!(cfg!(global::sys = "dynamic"));
    //! ```
    #[cfg(global::sys = "dynamic")]
    use probe as _;
    #[cfg(global::apis = "vulkan")]
    use vendored as _;
    pub fn describe() -> String {
        let flags = [
            cfg!(global::sys = "static"),
            cfg!(global::sys = "dynamic"),
            cfg!(global::size = "16"),
            cfg!(global::apis = "gl"),
            cfg!(global::apis = "vulkan"),
            cfg!(feature = "verbose"),
            cfg!(logs),
        ];
        format!(
            "{} {} {} {} {} {:?}",
            flags.map(|on| if on { "1" } else { "0" }).concat(),
            concat!(cfg_str!("global::sys"), "/", env!("SEEN")),
            cfg_str!("global::apis"),
            2 * cfg_expr!("global::size"),
            std::any::type_name::<cfg_path!("global::map")>().rsplit("::").next().unwrap(),
            option_env!("LOG_NAME"),
        )
    }
"""

SCRIPT = """
    fn main() {
        let sys = std::env::var("CARGO_CFG_GLOBAL__SYS").unwrap();
        let apis = std::env::var("CARGO_CFG_GLOBAL__APIS").unwrap();
        println!("cargo:rustc-env=SEEN={sys}/{apis}");
    }
"""


def unpack(crate):
    with tarfile.open(crate) as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def test_the_crate_serves_plain_cargo_and_ensign(project, registry):
    publish_both(registry)
    shared = SYS.replace("[globals", "[workspace.globals")
    author = project(
        workspace("lib", toml=shared, lints={"rust": {"unexpected_cfgs": "deny"}}),
        package("lib", GLOBALS, edition="2024", keys=ABOUT, lib=LIBRARY, build=SCRIPT),
        at="author",
    )
    before = author.read("lib/src/lib.rs")
    packed = author.ensign("package").stderr
    assert "warning" not in packed
    assert "replica" not in packed
    assert author.read("lib/src/lib.rs") == before
    files = unpack(author.target / "package/lib-0.1.0.crate")
    assert files["lib-0.1.0/src/lib.rs"].count(b"\n") == before.count("\n")
    assert "1 passed" in author.cargo("test --doc", cwd="target/package/lib-0.1.0").stdout

    registry.publish(files)
    main = 'fn main() { print!("{}", lib::describe()); }'
    user = project(package("user", at=".", main=main, dependencies={"lib": "0.1"}))
    defaults = '0110111 dynamic/dynamic/vulkan vulkan 32 BTreeSet<u8> Some("a \\"b\\"")'
    assert user.cargo("run").stdout == defaults
    assert user.ensign("run").stdout == defaults
    chosen = "--globals sys=static,size=5,map=std::vec::Vec<u8>,apis=gl,log=off"
    assert user.ensign(f"run {chosen}").stdout == "1001000 static/static/gl gl 10 Vec<u8> None"
    assert user.plan(chosen).names == {"user", "lib"}


def test_git_decides_what_is_packed_and_what_is_uncommitted(project, registry, git_repository):
    publish_both(registry)
    repository = git_repository(
        switching("lib", at="deep/lib", main=None, lib=VALUE, keys=ABOUT),
        {".gitignore": "*.secret\ntarget\nCargo.lock", "deep/lib/src/.gitignore": "local/"},
        at="ws",
    )
    p = project({"deep/lib/src/key.secret": "", "deep/lib/src/local/notes": ""}, {"elsewhere": ""})
    p.ensign("package --no-verify", cwd="deep/lib")
    files = unpack(p.root / "deep/lib/target/package/lib-0.1.0.crate")
    assert sorted(name.removeprefix("lib-0.1.0/") for name in files) == [
        ".cargo_vcs_info.json",
        "Cargo.lock",
        "Cargo.toml",
        "Cargo.toml.orig",
        "src/.gitignore",
        "src/lib.rs",
    ]
    origin = json.loads(files["lib-0.1.0/.cargo_vcs_info.json"])
    assert origin["git"]["sha1"] == repository.git("rev-parse", "HEAD")
    assert origin["path_in_vcs"] == "deep/lib"

    p.write({"deep/lib/src/new.rs": ""})
    assert "`src/new.rs`" in p.ensign("package --no-verify", cwd="deep/lib", status=101).stderr
    assert "src/new.rs" in p.ensign("package --list --allow-dirty", cwd="deep/lib").stdout


def test_ignored_files_stay_out_in_a_submodule_and_a_second_work_tree(project, git_repository):
    inner = git_repository(package("lib", SYS, at=".", keys=ABOUT), {".gitignore": "*.secret"})
    inner.git("worktree", "add", "--quiet", "../ws/tree")
    outer = git_repository({"README": ""}, at="ws/outer")
    outer.git("-c", "protocol.file.allow=always", "submodule", "add", "--quiet", inner.url, "sub")
    for folder in ("tree", "outer/sub"):
        p = project({f"{folder}/src/key.secret": ""})
        listed = p.ensign("package --list --allow-dirty", cwd=folder).stdout.split()
        assert "src/lib.rs" in listed
        assert "src/key.secret" not in listed


def test_what_cannot_be_said_to_plain_cargo_is_refused(project):
    toml = """
        [globals]
        map = { values.path = true, default = "u8" }
        [target.'cfg(unix)'.globals]
        map.default = "u16"
    """
    lib = 'type A = cfg_path!("global::map");\n#[cfg(global::mop = "u8")] fn f() {}'
    errors = project(package("lib", toml, at=".", lib=lib)).ensign("package", status=101).stderr
    assert "to be published, this needs one default for all platforms" in errors
    assert "src/lib.rs:2:7" in errors


def test_without_a_default_the_crate_is_for_ensign_alone(project, registry):
    toml = '[globals.sys]\nvalues = ["static", "dynamic"]'
    author = project(package("lib", toml, at=".", lib=VALUE, keys=ABOUT), at="author")
    assert "`sys` has no default: build with ensign" in author.ensign("package", status=101).stderr
    author.ensign("package --no-verify")
    registry.publish(unpack(author.target / "package/lib-0.1.0.crate"))
    main = 'fn main() { print!("{}", lib::SYS); }'
    user = project(package("user", at=".", main=main, dependencies={"lib": "0.1"}))
    assert user.ensign("run --globals sys=static").stdout == "static"


def test_publish_uploads_the_converted_crate(project, registry):
    publish_both(registry)
    uploads = []

    class Api(http.server.BaseHTTPRequestHandler):
        def do_PUT(self):
            uploads.append(self.rfile.read(int(self.headers["Content-Length"])))
            self.answer(200, {})

        def do_GET(self):
            here = f"http://127.0.0.1:{self.server.server_port}"
            if self.path == "/config.json":
                self.answer(200, {"dl": here, "api": here})
            else:
                # Cargo waits a minute for what it has uploaded to appear in the index.
                entry = {"name": "lib", "vers": "0.1.0", "deps": [], "features": {}, "cksum": ""}
                self.answer(200 if uploads else 404, entry)

        def answer(self, status, document):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(document).encode())

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Api) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        index = {"index": f"sparse+http://127.0.0.1:{server.server_port}/", "token": "mock"}
        p = project(
            switching("lib", main=None, lib=VALUE, keys=ABOUT),
            {".cargo/config.toml": {"registries": {"mock": index}}},
        )
        p.ensign("publish --registry mock --no-verify --dry-run")
        assert uploads == []
        p.ensign("publish --registry mock --no-verify")
        server.shutdown()

    (length,) = struct.unpack_from("<I", uploads[0])
    targets = {dep["name"]: dep["target"] for dep in json.loads(uploads[0][4 : 4 + length])["deps"]}
    assert targets == {
        "probe": 'cfg(not(any(global__sys = "static")))',
        "vendored": 'cfg(global__sys = "static")',
    }
