"""Puts the library and its declarations into the Python package, as a step of every pip build.

Cargo runs as `make` runs it, so the two share one compilation. If QSMAT_LIBRARY names a library that was built
from these sources, Cargo does not run.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import struct
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import cffi
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "bindings/python/qsmat"

ELF_MAGIC = b"\x7fELF"
ELF_MACHINES = {21: "ppc64le", 62: "x86_64", 183: "aarch64", 243: "riscv64", 258: "loongarch64"}

MACH_O_MAGIC = b"\xcf\xfa\xed\xfe"
MACH_O_HEADER_BYTES = 32
MACH_O_PROCESSORS = {0x01000007: "x86_64", 0x0100000C: "arm64"}
# Where the oldest system stands in LC_BUILD_VERSION, and in LC_VERSION_MIN_MACOSX.
MACOS_VERSION_PLACES = {0x32: 12, 0x24: 8}


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        library = os.environ.get("QSMAT_LIBRARY") or compile_library(root)

        # A running program may have the old copy loaded, so it is replaced and never overwritten. macOS loads
        # it under this name too.
        copy = root / PACKAGE / "libqsmat.so"
        copy.unlink(missing_ok=True)
        shutil.copy(library, copy)
        write_declarations(root / "include/qsmat.h", root / PACKAGE / "_header.py")

        build_data["artifacts"] += [f"/{PACKAGE}/libqsmat.so", f"/{PACKAGE}/_header.py"]
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag(copy.read_bytes())}"


def compile_library(root: Path) -> str:
    """Returns the path of the shared library."""
    cargo = shutil.which(os.environ.get("CARGO", "cargo"))
    if cargo is None:
        raise RuntimeError("building qsmat needs Rust, and cargo is not on the path; a wheel needs no Rust")
    command = [cargo, "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, text=True, check=True).stdout
    for line in messages.splitlines():
        for path in json.loads(line).get("filenames", ()):
            if Path(path).name in ("libqsmat.so", "libqsmat.dylib"):
                return str(path)
    raise RuntimeError("Cargo made no shared library for this system")


def write_declarations(header: Path, module: Path) -> None:
    """Turns the C header into a module for cffi, so that importing qsmat parses no C."""
    text = header.read_text(encoding="utf-8")
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
    # Of the preprocessor, cffi only knows the definitions of numbers.
    text = re.sub(r"^#(?!define \w+ \d).*$", "", text, flags=re.MULTILINE)
    ffi = cffi.FFI()
    ffi.cdef(text)
    ffi.set_source("qsmat._header", None)
    ffi.emit_python_code(str(module))


def platform_tag(library: bytes) -> str:
    """The systems that this library runs on. It says so itself, whatever machine or Python built it."""
    if library.startswith(ELF_MAGIC):
        tag = linux_tag(library)
    elif library.startswith(MACH_O_MAGIC):
        tag = macos_tag(library)
    else:
        tag = None
    return tag or re.sub(r"[-.]", "_", sysconfig.get_platform())


def linux_tag(library: bytes) -> str | None:
    """It needs only the C library, whose name and symbol versions are among its strings."""
    machine = ELF_MACHINES.get(int.from_bytes(library[18:20], "little"))
    minors = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)[.\d]*(?=\0)", library)]
    if b"\0GLIBC_ABI_DT_RELR\0" in library:
        minors.append(36)
    if machine is None:
        return None
    if minors:
        return f"manylinux_2_{max(minors)}_{machine}"
    if re.search(rb"\0libc(\.musl-\w+\.so\.1|\.so)\0", library):
        return f"musllinux_1_2_{machine}"
    return None


def macos_tag(library: bytes) -> str:
    """Cargo builds for one processor, even under a universal2 Python."""
    processor, _, _, command_count = struct.unpack_from("<4I", library, 4)
    offset = MACH_O_HEADER_BYTES
    for _ in range(command_count):
        command, size = struct.unpack_from("<2I", library, offset)
        if command in MACOS_VERSION_PLACES:
            _, minor, major = struct.unpack_from("<BBH", library, offset + MACOS_VERSION_PLACES[command])
            # From macOS 11 on, pip knows only the major versions.
            return f"macosx_{major}_{minor if major < 11 else 0}_{MACH_O_PROCESSORS[processor]}"
        offset += size
    raise RuntimeError("the library does not say which macOS it needs")
