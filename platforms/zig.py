"""Compiles for any of our platforms with Zig's Clang, against the stable ABI of Python.

Nothing of the target's Python is needed: the headers are those of the running one, with a pyconfig.h of our own.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
ZIG = [sys.executable, "-m", "ziglang"]
OLDEST_PYTHON = 3, 11
FLAGS = ["-DNDEBUG", "-fwrapv", "-fPIC"]  # as Python itself gives them to the compiler in a build from source
FLAGS += ["-fvisibility=hidden", "-DPy_LIMITED_API=0x{:02x}{:02x}0000".format(*OLDEST_PYTHON)]


class Target(NamedTuple):
    triple: str  # as Zig calls it
    tag: str  # as a wheel does
    suffix: str = ".abi3.so"
    linking: tuple[str, ...] = ()


LINUX = str(HERE / "exception_state.cpp"), "-Wl,-Bsymbolic"  # so that no other library's `new` throws in place of ours
MACOS = ("-undefined", "dynamic_lookup")
TARGETS = {
    "linux-x86_64": Target("x86_64-linux-gnu.2.28", "manylinux_2_28_x86_64", linking=LINUX),
    "linux-arm": Target("aarch64-linux-gnu.2.28", "manylinux_2_28_aarch64", linking=LINUX),
    "windows": Target("x86_64-windows-gnu", "win_amd64", ".pyd", ("-lpython3",)),
    "macos-arm": Target("aarch64-macos.11.0", "macosx_11_0_arm64", linking=MACOS),
    "macos-x86_64": Target("x86_64-macos.11.0", "macosx_11_0_x86_64", linking=MACOS),
}


class Compiler:
    def __init__(self, target: Target, folder: Path) -> None:
        """The folder is ours to write in."""
        self.target = target
        self.folder = folder
        headers = folder / "include"
        shutil.copytree(sysconfig.get_path("include"), headers, dirs_exist_ok=True)
        shutil.copy2(HERE / "pyconfig.h", headers)
        self.command = [*ZIG, "c++", "-target", target.triple, *FLAGS, f"-I{headers}"]
        if target.triple.startswith("x86_64"):  # Zig would keep one of its few registers for debuggers
            self.command.append("-fomit-frame-pointer")
        if "-lpython3" in target.linking:
            self._write_import_library(headers)

    def _write_import_library(self, headers: Path) -> None:
        """For python3.dll, which every Python on Windows has. It holds what the headers of the stable ABI declare."""
        program = [*self.command, "-E", "-P", "-x", "c++", str(headers / "Python.h")]
        text = subprocess.run(program, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
        declarations = re.findall(r"dllimport\)\)([^;{]*);", text)
        names = {name for declaration in declarations for name in re.findall(r"\b_?Py\w+", declaration)}
        definitions = self.folder / "python3.def"
        definitions.write_text("\n".join(["LIBRARY python3.dll", "EXPORTS", *sorted(names), ""]))
        library = self.folder / "python3.lib"
        subprocess.run([*ZIG, "dlltool", "-m", "i386:x86-64", "-d", definitions, "-l", library], check=True)

    def build(self, module: str, sources: Iterable[str | PathLike[str]], flags: list[str], output: Path) -> None:
        """Zig keeps what it has compiled, so a second build is quick."""
        built = self.folder / "linked" / module / output.name  # apart from what the linker leaves beside it
        for path in (built, output):
            path.parent.mkdir(parents=True, exist_ok=True)
        linking = ["-shared", "-s", f"-L{self.folder}", *self.target.linking]
        subprocess.run([*self.command, *flags, *sources, *linking, "-o", built], check=True)
        shutil.copy(built, output)
