"""Builds the wheels, into dist/. Each serves every Python from 3.11 on."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from platforms.zig import OLDEST_PYTHON, TARGETS, Compiler

PIP_WHEEL = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-build-isolation", "--no-deps", "-w", "dist", "."]


def compiling_with_zig(name: str) -> tuple[type[build_ext], dict[str, Any]]:
    """For setup.py: the command that compiles for that target, and the options of its wheel."""
    target, folder = TARGETS[name], Path("build", "wheels", name)
    shutil.rmtree(folder / "wheel", ignore_errors=True)  # or a module that has gone would still be shipped
    compiler = Compiler(target, folder)

    class CompileWithZig(build_ext):
        def get_ext_filename(self, fullname: str) -> str:
            return fullname.replace(".", "/") + target.suffix

        def build_extension(self, ext: Extension) -> None:
            compiler.build(ext.name, ext.sources, ext.extra_compile_args, Path(self.get_ext_fullpath(ext.name)))

    return CompileWithZig, {
        "build": {"build_base": str(folder / "wheel"), "parallel": os.cpu_count() or 1},
        "bdist_wheel": {"plat_name": target.tag, "py_limited_api": "cp{}{}".format(*OLDEST_PYTHON)},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)} (default: all)")
    names = parser.parse_args().targets or list(TARGETS)
    if unknown := set(names) - set(TARGETS):
        parser.error(f"there is no target {min(unknown)}; choose from {', '.join(TARGETS)}")
    if sys.version_info < OLDEST_PYTHON:
        parser.error("the wheels need the headers of Python {}.{} or newer".format(*OLDEST_PYTHON))
    for name in names:
        if subprocess.run(PIP_WHEEL, env={**os.environ, "SBER_TARGET": name}).returncode:
            sys.exit(f"The wheel for {name} could not be built.")
        print("Built", *Path("dist").glob(f"*-abi3-{TARGETS[name].tag}.whl"), flush=True)


if __name__ == "__main__":
    main()
