"""Where the programs under test are, and the environment that they get."""

import functools
import os
import subprocess
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
ENSIGN = Path(os.environ.get("ENSIGN", REPOSITORY / "build/release/ensign")).absolute()
USER_CARGO_HOME = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo"))

_KEPT = ("HOME", "TMPDIR", "RUSTUP_HOME", "LLVM_PROFILE_FILE", "ASAN_OPTIONS", "UBSAN_OPTIONS")
_NETWORK = ("CARGO_HTTP_", "CARGO_NET_", "CARGO_REGISTRIES_", "SSL_CERT_", "CURL_CA_")


@functools.cache
def _rustc(*args):
    return subprocess.run(["rustc", *args], check=True, capture_output=True, text=True).stdout


def host():
    """The triple of this machine."""
    return _rustc("--print", "host-tuple").strip()


def toolchain_bin():
    """The folder of the real cargo and rustc. Going round rustup's proxies saves time."""
    return Path(_rustc("--print", "sysroot").strip()) / "bin"


def clean_environment(cargo_home=None):
    """An environment without the caller's Cargo settings.

    Without `cargo_home` it has the user's own, and what is needed to reach the public registry.
    """
    env = {
        "PATH": f"{toolchain_bin()}{os.pathsep}{os.environ['PATH']}",
        "CARGO_HOME": str(cargo_home or USER_CARGO_HOME),
        "CARGO_INCREMENTAL": "0",
        "LC_ALL": "C.UTF-8",
        "UBSAN_OPTIONS": "print_stacktrace=1:halt_on_error=1",
        "GIT_CONFIG_GLOBAL": os.devnull,
        "GIT_CONFIG_NOSYSTEM": "1",
    }
    for name, value in os.environ.items():
        for_network = name.startswith(_NETWORK) or name.lower().endswith("_proxy")
        if name in _KEPT or (for_network and cargo_home is None):
            env[name] = value
    return env
