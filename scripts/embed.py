#!/usr/bin/env python3
"""Writes a C file that defines `const EmbeddedFile SYMBOL[]` (see src/base/embedded.h).

Usage: embed.py OUTPUT.c SYMBOL PATH...

A folder stands for the files in it. OUTPUT.c.d lists what was read.
"""

import sys
from pathlib import Path


def literal(data: bytes) -> str:
    """A C string literal, one piece for each line."""

    def escape(byte: int) -> str:
        plain = 0x20 <= byte < 0x7F and byte not in b'"\\?'
        return chr(byte) if plain else f"\\{byte:03o}"

    lines = data.splitlines(keepends=True) or [b""]
    return "\n".join('"' + "".join(map(escape, line)) + '"' for line in lines)


def main() -> None:
    output, symbol, *paths = sys.argv[1:]
    files = [
        file
        for path in map(Path, paths)
        for file in (sorted(path.iterdir()) if path.is_dir() else [path])
    ]
    rows = ['#include "base/embedded.h"', f"const EmbeddedFile {symbol}[] = {{"]
    for file in files:
        data = file.read_bytes()
        rows.append(f"{{{literal(file.name.encode())},\n{literal(data)}, {len(data)}}},")
    Path(output).write_text("\n".join([*rows, "{0},", "};", ""]))
    # Naming the folders too lets the build notice a file that is added to one.
    inputs = " ".join(str(path).replace(" ", "\\ ") for path in [*paths, *files])
    Path(f"{output}.d").write_text(f"{output}: {inputs}\n")


if __name__ == "__main__":
    main()
