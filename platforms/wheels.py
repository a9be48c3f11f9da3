"""Builds the wheels, into dist/. Each serves every Python from 3.11 on."""

from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

from platforms.zig import OLDEST_PYTHON, TARGETS, Compiler
from setup import JOBS, BuildWithLibrary, extensions


def build_wheel(name: str) -> None:
    target, folder = TARGETS[name], Path("build", "wheels", name)
    shutil.rmtree(folder / "wheel", ignore_errors=True)  # or a module that has gone would still be shipped
    compiler = Compiler(target, folder)

    class CrossCompile(build_ext):
        def get_ext_filename(self, fullname: str) -> str:
            return fullname.replace(".", "/") + target.suffix

        def build_extension(self, ext: Extension) -> None:
            compiler.build(ext.sources, ext.extra_compile_args, Path(self.get_ext_fullpath(ext.name)))

    setup(
        script_name="setup.py",
        script_args=["--quiet", "bdist_wheel"],
        ext_modules=extensions(),
        cmdclass={"build_ext": CrossCompile, "build_py": BuildWithLibrary},
        options={
            "build": {"build_base": str(folder / "wheel"), "parallel": JOBS},
            "bdist_wheel": {"plat_name": target.tag, "py_limited_api": "cp{}{}".format(*OLDEST_PYTHON)},
        },
    )
    print("Built", *Path("dist").glob(f"*-abi3-{target.tag}.whl"), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)} (default: all)")
    names = parser.parse_args().targets or list(TARGETS)
    if unknown := set(names) - set(TARGETS):
        parser.error(f"there is no target {min(unknown)}; choose from {', '.join(TARGETS)}")
    if sys.version_info < OLDEST_PYTHON:
        parser.error("the wheels need the headers of Python {}.{} or newer".format(*OLDEST_PYTHON))
    for name in names:
        build_wheel(name)


if __name__ == "__main__":
    main()
