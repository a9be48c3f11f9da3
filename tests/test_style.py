"""Two habits that made the source hard to read stay out of it."""

import ast
from pathlib import Path

ROOT = Path(__file__).parent.parent
FOLDERS = ["benchmarks", "fzn_backend", "platforms", "tests"]


def is_empty(node):
    return isinstance(node, ast.Tuple | ast.List) and not node.elts


def bad_habits(text):
    """The lines that call something `own`, or that hide a condition in what a loop runs over."""
    lines = set()
    for node in ast.walk(ast.parse(text)):
        match node:
            case ast.Name(id="own") | ast.arg(arg="own") | ast.Attribute(attr="own"):
                lines.add(node.lineno)
            case ast.For(iter=source) | ast.comprehension(iter=source):
                choices = [part for part in ast.walk(source) if isinstance(part, ast.IfExp)]
                lines.update(part.lineno for part in choices if is_empty(part.body) or is_empty(part.orelse))
    return sorted(lines)


def test_the_habits_are_recognised():
    lines = ["own = 1", "for x in xs if c else (): pass", "[x for x in enumerate([] if c else xs)]", "a if c else ()"]
    assert bad_habits("\n".join(lines)) == [1, 2, 3]


def test_the_source_has_none():
    paths = [*ROOT.glob("*.py"), *(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py"))]
    assert {path: lines for path in paths if (lines := bad_habits(path.read_text(encoding="utf-8")))} == {}
