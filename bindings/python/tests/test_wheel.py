"""The wheel's platform tag, and its licences."""

import importlib.metadata
import platform
import re
import runpy
import struct
import subprocess
from pathlib import Path

import pytest

import qsmat

platform_tag = runpy.run_path(str(Path(__file__).parents[1] / "build_hook.py"))["platform_tag"]


def elf(machine, *strings):
    return b"\x7fELF".ljust(18, b"\0") + struct.pack("<H", machine) + "\0".join(["", *strings, ""]).encode()


def mach_o(processor, *command):
    header = struct.pack("<8I", 0xFEEDFACF, processor, 0, 6, 2, 0, 0, 0)
    return header + struct.pack("<2I16x", 0x1B, 24) + struct.pack(f"<{len(command)}I", *command)


@pytest.mark.parametrize(
    ("library", "tag"),
    [
        (elf(62, "libc.so.6", "GLIBC_2.2.5", "GLIBC_2.28", "GLIBC_2.9"), "manylinux_2_28_x86_64"),
        (elf(183, "GLIBC_2.17", "GLIBC_ABI_DT_RELR"), "manylinux_2_36_aarch64"),
        (elf(62, "libc.musl-x86_64.so.1"), "musllinux_1_2_x86_64"),
        (elf(183, "libc.so"), "musllinux_1_2_aarch64"),
        (mach_o(0x0100000C, 0x32, 24, 1, 0x000B0000, 0, 0), "macosx_11_0_arm64"),
        (mach_o(0x01000007, 0x24, 16, 0x000A0C00, 0), "macosx_10_12_x86_64"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_library_decides_the_tag(library, tag):
    assert platform_tag(library) == tag


def test_the_installed_wheel_names_the_glibc_of_its_symbols():
    library = Path(qsmat.__file__).with_name("libqsmat.so")
    symbols = subprocess.run(["objdump", "-T", library], stdout=subprocess.PIPE, text=True, check=True).stdout
    minor = max(map(int, re.findall(r"GLIBC_2\.(\d+)", symbols)))
    wheel = importlib.metadata.distribution("qsmat").read_text("WHEEL")
    assert f"Tag: py3-none-manylinux_2_{minor}_{platform.machine()}\n" in wheel


def test_the_wheel_has_the_notices_of_its_crates():
    notices = importlib.metadata.distribution("qsmat").read_text("licenses/NOTICES")
    assert all(f"\n{crate}" in notices for crate in ("crc32fast", "dashu-int", "miniz_oxide", "num-modular"))
