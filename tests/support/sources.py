"""Package sources that need no network: a sparse registry on loopback, and git repositories."""

import functools
import hashlib
import http.server
import io
import json
import tarfile
import tempfile
import threading
import tomllib
from pathlib import Path

from support.files import to_toml, write_files
from support.process import run

_KINDS = {"dependencies": "normal", "build-dependencies": "build", "dev-dependencies": "dev"}


class _QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def send_header(self, keyword, value):
        # A date in whole seconds would hide a version that was published a moment later.
        if keyword != "Last-Modified":
            super().send_header(keyword, value)


class FileServer:
    """Serves a folder on loopback for the length of a `with` block."""

    def __init__(self, root):
        self.root = Path(root)
        handler = functools.partial(_QuietHandler, directory=self.root)
        self._server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
        self._server.socket.listen(128)

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def url(self, path):
        return f"http://127.0.0.1:{self._server.server_port}/{path.relative_to(self.root)}"


def _index_path(name):
    name = name.lower()
    folder = {1: "1", 2: "2", 3: f"3/{name[0]}"}.get(len(name), f"{name[:2]}/{name[2:4]}")
    return f"{folder}/{name}"


def _index_dependencies(manifest):
    for target, tables in [(None, manifest), *manifest.get("target", {}).items()]:
        for table, kind in _KINDS.items():
            for name, line in tables.get(table, {}).items():
                line = {"version": line} if isinstance(line, str) else line
                yield {
                    "name": name,
                    "package": line.get("package"),
                    "req": line["version"],
                    "features": line.get("features", []),
                    "optional": line.get("optional", False),
                    "default_features": line.get("default-features", True),
                    "target": target,
                    "kind": kind,
                }


class Registry:
    """A registry, entered in the configuration of `cargo_home`.

    Without a `name` it replaces the default registry, so that `dep = "1"` finds its crates.
    With one, a dependency says `registry = "NAME"`.
    """

    def __init__(self, server, cargo_home, name=None):
        self.root = Path(tempfile.mkdtemp(dir=server.root))
        self.url = f"sparse+{server.url(self.root)}/index/"
        downloads = f"{server.url(self.root)}/crates/{{crate}}-{{version}}.crate"
        write_files(self.root, {"index/config.json": json.dumps({"dl": downloads})})
        if name is None:
            sources = {"crates-io": {"replace-with": "mirror"}, "mirror": {"registry": self.url}}
            config = {"source": sources}
        else:
            config = {"registries": {name: {"index": self.url}}}
        cargo_home.mkdir(parents=True, exist_ok=True)
        with (cargo_home / "config.toml").open("a") as file:
            file.write(to_toml(config))

    def publish(self, *packages):
        """Publishes each dictionary of files, as `package()` gives them."""
        for files in packages:
            with tempfile.TemporaryDirectory(dir=self.root) as scratch:
                write_files(scratch, files)
                manifest = min(Path(scratch).rglob("Cargo.toml"), key=lambda p: len(p.parts))
                self._publish_folder(manifest.parent)
        return self

    def _publish_folder(self, folder):
        manifest = tomllib.loads((folder / "Cargo.toml").read_text(encoding="utf-8-sig"))
        head = manifest["package"]
        stem = f"{head['name']}-{head['version']}"
        archive = io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w:gz", format=tarfile.GNU_FORMAT) as tar:
            tar.add(folder, stem)
        write_files(self.root, {f"crates/{stem}.crate": archive.getvalue()})
        self._append_to_index(
            {
                "v": 2,
                "name": head["name"],
                "vers": head["version"],
                "deps": list(_index_dependencies(manifest)),
                "features": {},
                "features2": manifest.get("features", {}),
                "cksum": hashlib.sha256(archive.getvalue()).hexdigest(),
                "links": head.get("links"),
                "rust_version": head.get("rust-version"),
            }
        )

    def _append_to_index(self, entry):
        path = self.root / "index" / _index_path(entry["name"])
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a") as file:
            file.write(json.dumps(entry) + "\n")


class GitRepository:
    """A local repository on the branch `main`; a dependency says `git = repository.url`."""

    def __init__(self, root, env):
        self.root = Path(root)
        self.url = self.root.as_uri()
        self._env = env
        self.root.mkdir(parents=True, exist_ok=True)
        self.git("init", "--quiet", "--template=", "--initial-branch=main")

    def git(self, *args):
        identity = ["-c", "user.name=tests", "-c", "user.email=tests@localhost"]
        return run(["git", *identity, *args], cwd=self.root, env=self._env).stdout.strip()

    def commit(self, *groups):
        """Writes the files, commits all changes and returns the revision."""
        write_files(self.root, *groups)
        self.git("add", "--all")
        self.git("commit", "--quiet", "--allow-empty", "--message=Change")
        return self.git("rev-parse", "HEAD")
