"""The manual is held to the code, and its examples are run."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from fzn_backend import __version__, solve
from fzn_backend.base.options import OPTIONS
from fzn_backend.model.directives import SIGNATURES
from fzn_backend.model.flatzinc.builder import HALF_REIFIED
from fzn_backend.model.flatzinc.sets import TIE
from fzn_backend.posting.constraints.catalogue import FUNCTIONS, RELATIONS

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# Blocks that install, build or benchmark take minutes, or would change the environment under test.
SLOW = re.compile(r"pip |pipx |make |-m benchmarks|-m build|-m venv")
EXAMPLES = [
    pytest.param(language, code, id=f"{page.stem}-{index}")
    for page in PAGES
    for index, (language, code) in enumerate(re.findall(r"```(sh|python)\n(.*?)```", page.read_text(), re.DOTALL))
    if not SLOW.search(code)
]


def page(name):
    return (ROOT / "docs" / name).read_text()


@pytest.mark.parametrize(("language", "code"), EXAMPLES)
def test_example(command, tmp_path, language, code):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    environment = {**os.environ, "HOME": str(tmp_path)}
    program = [sys.executable] if language == "python" else ["sh", "-e"]
    answer = command(*program, "-c", code, cwd=tmp_path, env=environment)
    assert answer.returncode == 0, answer.stderr


def test_the_explanation_that_the_manual_shows(command):
    shown = re.search(r"```text\n(.*?)```", page("debugging.md"), re.DOTALL)[1]
    printed = command("sber", "explain", "models/unsatisfiable/roster.mzn", cwd=ROOT).stdout
    assert printed.partition("\nNo plan breaks fewer than this one:\n")[0] == shown


def test_the_list_of_constraints():
    builtins, rest = page("constraints.md").partition("## Search")[0].split("These do not:")
    relations, functions = (set(re.findall(r"`(\w+)`", text)) for text in (builtins, rest))
    assert (relations, functions) == (set(RELATIONS), set(FUNCTIONS))
    declared = re.findall(r"predicate (sber_\w+)", (ROOT / "mzn-lib" / "sber.mzn").read_text())
    assert set(declared) == {name for name in FUNCTIONS if name.startswith("sber_")} | {*HALF_REIFIED, *SIGNATURES, TIE}


def test_the_lists_of_flags_and_statistics():
    flags, statistics = page("options.md").split("## Statistics")
    assert set(re.findall(r"\| `(--[\w-]+)` \|", flags)) == {option.flag for option in OPTIONS}
    assert set(re.findall(r"\| `(\w+)` \|", statistics)) == set(solve("solve minimize 1;").statistics)


def anchors(path):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links(path):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text()):
        target = path.parent / name if name else path
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_changelog_starts_with_this_version():
    assert re.search(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)[1] == __version__


def test_imports_run_one_way():
    package = ROOT / "fzn_backend"
    folders = re.findall(r"^\| `([\w/]+)/` \|", page("architecture.md"), re.MULTILINE)
    found = {path.parent for path in package.glob("*/**/__init__.py")}
    assert {package / folder for folder in folders} == found
    packages = [folder for folder in folders if "/" not in folder]
    for folder in folders:
        paths = [*(package / folder).glob("*.py"), *(package / folder).glob("*.pxd")]
        imports = re.findall(r"from (?:cython.cimports.)?fzn_backend\.([\w.]+)", "".join(map(Path.read_text, paths)))
        used = {other for other in folders for name in imports if f"{name}.".startswith(other.replace("/", ".") + ".")}
        later = packages[packages.index(folder.split("/")[0]) + 1 :]
        if "/" in folder:
            later += folders[folders.index(folder) + 1 :]
        assert not used & set(later), folder
