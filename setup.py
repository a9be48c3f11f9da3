"""Compiles every module that has a .pxd beside it, one extension for each folder, and ships mzn-lib/ and msc/.

SBER_CHECKED=1 makes the checked build: container assertions, and a trap on undefined behaviour.
SBER_TARGET names a platform to build a wheel for with Zig: see platforms/wheels.py. Windows always builds that way,
since Microsoft's compiler has no integers of 128 bits.
"""

import os
import re
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

sys.path.append(str(Path(__file__).parent))  # a build frontend leaves it out

from bundling import write_bundles

CHECKED = os.environ.get("SBER_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/release"
JOBS = os.cpu_count() or 1
BUNDLES = Path("build", "bundles")
DIRECTIVES = {"language_level": 3, "annotation_typing": False, "infer_types": True, "auto_pickle": False}
DIRECTIVES |= {"binding": False, "emit_code_comments": False}
# These spend their time in calls to Python, which no optimisation shortens.
COLD = {"fzn_backend/lp/rows", "fzn_backend/model", "fzn_backend/model/presolve", "fzn_backend/posting"}
CHECKS = ["-O1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS", "-fsanitize=undefined", "-fno-sanitize-recover=all"]


class BuildIncrementally(build_ext):
    """An editable install would compile in a temporary folder, and the next build all over again."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = JOBS

    def run(self) -> None:
        if self.inplace:
            self.build_lib = f"{BUILD}/inplace-{sys.implementation.cache_tag}"
        super().run()


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        for folder in ("mzn-lib", "msc"):
            self.copy_tree(folder, str(Path(self.build_lib, "fzn_backend", folder)))


def extension(source: Path) -> Extension:
    is_cold = source.parent.relative_to(BUNDLES).as_posix() in COLD
    return Extension(
        ".".join(source.relative_to(BUNDLES).with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=[
            "-std=c++17",
            "-g0",
            "-w",
            # The directed rounding of reals counts on each operation being rounded as it is written.
            "-ffp-contract=off",
            *(CHECKS if CHECKED else ["-O1" if is_cold else "-O2"]),
        ],
        extra_link_args=["-fsanitize=undefined"] if CHECKED else [],
    )


def move_converted(generated: Path) -> None:
    """Cython copies the container that it has made of a Python object, and catches no lack of memory there."""
    text = generated.read_text(encoding="utf-8")
    result = r"(?m)(^static std::.* __pyx_convert_\w+\(.*\{\n(?:(?!\}).*\n)*? +__pyx_r = )(\w+);"
    moved, count = re.subn(result, r"\1std::move(\2);", text)
    if count:
        generated.write_text(moved, encoding="utf-8")


if __name__ == "__main__":
    target = os.environ.get("SBER_TARGET")
    if sys.platform == "win32":
        if sysconfig.get_platform() != "win-amd64" or sys.version_info < (3, 11):
            sys.exit("On Windows, sber needs Python 3.11 or newer, in its build for x86-64 (64-bit).")
        target = target or "windows"
    compile_command: type[build_ext] = BuildIncrementally
    options = {"build": {"build_base": BUILD}}
    if target:
        from platforms.wheels import compiling_with_zig

        compile_command, options = compiling_with_zig(target)
    # The largest go first, so that no core is left with one at the end.
    sources = sorted(write_bundles(BUNDLES), key=lambda source: -source.stat().st_size)
    modules = [extension(source) for source in sources]
    modules = cythonize(modules, compiler_directives=DIRECTIVES, include_path=[str(BUNDLES)], nthreads=JOBS)
    for module in modules:
        move_converted(Path(module.sources[0]))
    setup(
        ext_modules=modules,
        cmdclass={"build_ext": compile_command, "build_py": BuildWithLibrary},
        options=options,
    )
