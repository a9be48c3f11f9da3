"""Joins the compiled modules of a folder into one source for Cython, called `_compiled`.

Most of the time to build a small module goes into Cython's boilerplate, which a bundle needs only once. A module
belongs to the bundle of the nearest folder whose `__init__` imports one. When it is imported, a bundle enters itself
in `sys.modules` under the names of all its members.
Each member starts at a multiple of 1000 lines, so line 3042 of a bundle is line 42 of the third that its head lists.
"""

from __future__ import annotations

import ast
import builtins
import re
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path("fzn_backend")
LINES_EACH = 1000
IMPORT = re.compile(
    r"^from (?:cython\.cimports\.)?(?P<module>__future__|fzn_backend[\w.]*) c?import (?:\([^)]*\)|.*)", re.MULTILINE
)


def write_bundles(target: Path) -> list[Path]:
    """Returns the sources to compile. Files that have not changed keep their dates."""
    declarations = sorted(PACKAGE.rglob("*.pxd"))
    members = [path.with_suffix(".py") for path in declarations if path.with_suffix(".py").exists()]
    folders = {path: _bundle_folder(path) for path in members}
    bundles = {_name(path): _name(folder / "_compiled") for path, folder in folders.items()}
    for path in PACKAGE.rglob("__init__.py"):
        _write(target / path, "")
    for path in declarations:
        if _name(path) not in bundles:
            _write(target / path, _redirect(path, bundles))
    sources = []
    for folder in sorted(set(folders.values())):
        paths = [path for path in _in_import_order(folder) if folders.get(path) == folder]
        _check_names(paths)
        head = "from __future__ import annotations\nimport sys\n"
        head += "".join(f"sys.modules[{_name(path)!r}] = sys.modules[__name__]\n" for path in paths)
        sources.append(target / folder / "_compiled.py")
        for suffix, start in ((".py", head), (".pxd", "")):
            parts = [start, *(_redirect(path.with_suffix(suffix), bundles) for path in paths)]
            padded = [part + "\n" * (LINES_EACH - part.count("\n")) for part in parts]
            _write(sources[-1].with_suffix(suffix), "".join(padded))
    return sources


def _bundle_folder(member: Path) -> Path:
    for folder in member.parents[:-1]:
        if "._compiled" in (folder / "__init__.py").read_text(encoding="utf-8"):
            return folder
    raise SystemExit(f"{member} has a .pxd, so the __init__.py of its folder must import `_compiled`")


def _name(path: Path) -> str:
    return ".".join(path.with_suffix("").parts)


def _write(path: Path, text: str) -> None:
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def _redirect(path: Path, bundles: dict[str, str]) -> str:
    """The file, with imports from its own bundle blanked and those from another sent there."""

    def replace(statement: re.Match[str]) -> str:
        module = statement["module"]
        bundle = bundles.get(module, module)
        if module == "__future__" or bundle == bundles.get(_name(path)):
            return "\n" * statement[0].count("\n")
        return statement[0].replace(module, bundle, 1)

    return IMPORT.sub(replace, path.read_text(encoding="utf-8"))


def _in_import_order(folder: Path) -> list[Path]:
    """Uncompiled modules count too, as a member may reach another through one of them."""
    paths = {_name(path): path for path in sorted(folder.rglob("*.py"))}
    needs = {}
    for name, path in paths.items():
        text = "".join(file.read_text(encoding="utf-8") for file in (path, path.with_suffix(".pxd")) if file.exists())
        imported = []
        for statement in IMPORT.finditer(text):
            module = statement["module"]
            imported += [module, *(f"{module}.{word}" for word in re.findall(r"\w+", statement[0].split("import ")[1]))]
        needs[name] = [other for other in imported if other in paths and other != name]
    return [paths[name] for name in TopologicalSorter(needs).static_order()]


def _check_names(paths: list[Path]) -> None:
    """Members share one namespace, so a name must mean the same in all of them."""
    origins = dict.fromkeys(dir(builtins), "builtins")
    for path in paths:
        for name, origin in _top_level_names(path):
            if origins.setdefault(name, origin) != origin:
                raise SystemExit(f"{path}: {name} is already taken in this folder's bundle, from {origins[name]}")


def _top_level_names(path: Path) -> list[tuple[str, str]]:
    names = []
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.ImportFrom):
            origin = (node.module or "").removeprefix("cython.cimports.")
            names += [(alias.asname or alias.name, origin) for alias in node.names]
        elif isinstance(node, ast.ClassDef | ast.FunctionDef):
            names.append((node.name, _name(path)))
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            used = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
            names += [(name.id, _name(path)) for name in used if isinstance(name.ctx, ast.Store)]
    return names
