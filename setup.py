"""Compiles every module that has a .pxd beside it, and ships mzn-lib/ and msc/ inside the package.

SBER_CHECKED=1 makes the checked build: container assertions, and a trap on undefined behaviour.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CHECKED = os.environ.get("SBER_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/release"
JOBS = os.cpu_count() or 1
DIRECTIVES = {"language_level": 3, "annotation_typing": False, "infer_types": True, "auto_pickle": False}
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
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=["-std=c++17", "-g0", "-w", *(CHECKS if CHECKED else ["-O2"])],
        extra_link_args=["-fsanitize=undefined"] if CHECKED else [],
    )


if __name__ == "__main__":
    sources = [path.with_suffix(".py") for path in sorted(Path("fzn_backend").rglob("*.pxd"))]
    modules = [extension(source) for source in sources if source.exists()]
    setup(
        ext_modules=cythonize(modules, compiler_directives=DIRECTIVES, build_dir="build/cython", nthreads=JOBS),
        cmdclass={"build_ext": BuildIncrementally, "build_py": BuildWithLibrary},
        options={"build": {"build_base": BUILD}},
    )
