"""The bundles, and mistakes that Cython compiles without a word."""

import re
from pathlib import Path

GENERATED = Path(__file__).parent.parent / "build" / "bundles"
LASTING = re.compile(r"\*?__pyx_[tv]_[\w.>-]+|\(.*\]\)(\.\w+)?|.*back\(\)")


def dangling_references(source):
    """A choice between two constants that is stored in a vector goes through a reference to a dead temporary."""
    for function in source.split("\n}\n"):
        for name in re.findall(r"__Pyx_FakeReference<.*> (__pyx_t_\d+);", function):
            yield from (value for value in re.findall(rf" {name} = (.*?);", function) if not LASTING.fullmatch(value))


def test_no_reference_dangles():
    assert list(dangling_references("__Pyx_FakeReference<long> __pyx_t_5;\n __pyx_t_5 = -2L;")) == ["-2L"]
    sources = list(GENERATED.rglob("*.cpp"))
    assert sources, "build in the checkout first: make setup"
    assert {path.parent.name: found for path in sources if (found := list(dangling_references(path.read_text())))} == {}
