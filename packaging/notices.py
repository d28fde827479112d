"""Prints the file NOTICES: the licences of the crates that are compiled into the library. `make notices` runs it."""

import json
import os
import subprocess
from pathlib import Path

PREFACE = """\
The qsmat library holds code from the projects below. Where one offers a choice
of licences, the first paragraph names the one under which it is passed on.
The Apache License 2.0 is in the file LICENSE-APACHE.
"""

STANDARD_LIBRARY = """\
The Rust standard library, with compiler-builtins, addr2line, gimli, hashbrown,
object and rustc-demangle: Apache-2.0. With memchr: Unlicense.

Copyright (c) The Rust Project Developers, and the authors of those crates.
Each Rust toolchain has the details in share/doc/rust/COPYRIGHT-library.html.
"""


def cargo(*arguments: str) -> str:
    command = [os.environ.get("CARGO", "cargo"), *arguments, "--locked", "--quiet"]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def notice(name: str, offered: str, authors: list[str], folder: Path) -> str:
    """MIT's text names the holders of the copyright, so it is preferred where a crate ships one."""
    files = sorted(folder.glob("LICENSE-MIT*"))
    if files:
        licence = "MIT"
    elif "Apache-2.0" in offered.replace("/", " OR ").split(" OR "):
        licence = "Apache-2.0"
    else:
        licence = offered
        files = sorted([*folder.glob("LICEN[CS]E*"), *folder.glob("COPYING*")])
        if not files:
            raise SystemExit(f"{name} is under {offered}, and has no file with that licence")
    names = ", ".join(author.partition(" <")[0] for author in authors)
    heading = f"{name}{f', by {names}' if names else ''}: {licence}"
    texts = [file.read_text(encoding="utf-8").strip() for file in [*files, *sorted(folder.glob("NOTICE*"))]]
    return "\n\n".join([heading, *texts]) + "\n"


def main() -> None:
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--target=all", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    notices = [
        notice(package["name"], package["license"], package["authors"], Path(package["manifest_path"]).parent)
        for package in sorted(packages, key=lambda package: package["name"])
        if (package["name"], f"v{package['version']}") in linked
    ]
    print(f"\n{'-' * 80}\n\n".join([PREFACE, STANDARD_LIBRARY, *notices]), end="")


if __name__ == "__main__":
    main()
