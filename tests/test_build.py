"""The bundles, and mistakes that Cython compiles without a word."""

import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

from platforms.zig import TARGETS, Compiler

GENERATED = Path(__file__).parent.parent / "build" / "bundles"
PACKAGE = GENERATED.parents[1] / "fzn_backend"
BUNDLED = [path.parent for path in sorted(PACKAGE.rglob("__init__.py")) if "._compiled" in path.read_text()]
FOLDERS = [folder.relative_to(PACKAGE).as_posix() for folder in BUNDLED]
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


def truncations(source, folder):
    """Where a wider number goes into a `long`, which has 32 bits on Windows, or Cython converts one to it."""
    flags = ["-std=c++17", "-c", "-fsyntax-only", "-Wshorten-64-to-32", "-fno-caret-diagnostics", "-o", folder / "none"]
    command = [*Compiler(TARGETS["windows"], folder).command, *flags, source]
    messages = subprocess.run(command, capture_output=True, text=True).stderr
    assert not re.search(r"error: (?!FileNotFound)", messages), messages  # Zig misses the object that was not made
    code = source.read_text().partition("section: module_code")[2].partition("section: module_exttypes")[0]
    assert code
    return [
        *re.findall(r".*(?:to '(?:unsigned )?long'|shift count).*", messages),
        *re.findall(r"_As_(?:unsigned_)?long\(.*|\((?:unsigned )?long\)\(*__pyx.*|\blabs\(.*", code),
    ]


def test_a_long_that_is_given_a_wide_value_is_found(tmp_path):
    lines = ["long f(long long __pyx_v) {", "long sum = 0;", "sum = sum + __pyx_v;", "return sum + (long)__pyx_v; }"]
    (tmp_path / "a.cpp").write_text("\n".join(["// section: module_code", *lines]))
    assert len(truncations(tmp_path / "a.cpp", tmp_path)) == 2


@pytest.mark.parametrize("folder", FOLDERS)
def test_no_long_holds_a_value_of_the_model(folder, tmp_path):
    """Those have 64 bits. Cython gives that type to a local that only ever gets constants and counts."""
    assert truncations(GENERATED / "fzn_backend" / folder / "_compiled.cpp", tmp_path) == []


# Any use of these that might allocate is an error to the compiler.
FRUGAL_CONTAINERS = """
#include <unordered_map>
#include <vector>
template <class T> struct Refusing {
    using value_type = T;
    Refusing() = default;
    template <class Other> Refusing(const Refusing<Other>&) {}
    T* allocate(std::size_t) { static_assert(!sizeof(T), "it allocates outside a try"); return nullptr; }
    void deallocate(T*, std::size_t) {}
    bool operator==(Refusing) const { return true; }
    bool operator!=(Refusing) const { return false; }
};
template <class T> using FrugalVector = std::vector<T, Refusing<T>>;
template <class Key, class T>
using FrugalMap = std::unordered_map<Key, T, std::hash<Key>, std::equal_to<Key>, Refusing<std::pair<const Key, T>>>;
#line 1
"""
GUARDED = re.compile(r"try \{\n.*\n(?= *\} catch\(\.\.\.\))")
SWALLOWS = '__Pyx_WriteUnraisable("fzn_backend'  # as a `noexcept` function does with an error, and goes on
FALLIBLE = re.compile(r".*\); if \(unlikely\(.*__PYX_ERR.*")
FRUGAL_NAMES = {"std::vector": "FrugalVector", "std::unordered_map": "FrugalMap", "std::string": "FrugalVector<char>"}


def unguarded_allocations(text):
    """The compiler's complaints, once the statements that Cython guards are gone. An uncaught `bad_alloc` aborts."""
    text = "\n}\n".join(part if SWALLOWS in part else GUARDED.sub("try {\n\n", part) for part in text.split("\n}\n"))
    text = re.sub("|".join(FRUGAL_NAMES), lambda name: FRUGAL_NAMES[name[0]], text)
    command = ["c++", "-std=c++17", "-w", "-fsyntax-only", "-I", sysconfig.get_path("include"), "-x", "c++", "-"]
    return subprocess.run(command, input=FRUGAL_CONTAINERS + text, capture_output=True, text=True).stderr


@pytest.mark.parametrize("statement", ["a = b;", "auto c = a;", "a.push_back(1);", "m[1] = 2;"])
def test_an_allocation_outside_a_try_is_found(statement):
    head = "void f(std::vector<int>& a, std::vector<int>& b, std::unordered_map<int, int>& m) {"
    assert "it allocates outside a try" in unguarded_allocations(f"{head} {statement} }}")
    assert unguarded_allocations(f"{head} a = std::move(b); try {{\n{statement}\n}} catch(...) {{}} }}") == ""


@pytest.mark.parametrize("folder", FOLDERS)
def test_running_out_of_memory_is_always_caught(folder):
    text = (GENERATED / "fzn_backend" / folder / "_compiled.cpp").read_text()
    assert unguarded_allocations(text) == ""
    assert [
        call for function in text.split("\n}\n") if SWALLOWS in function for call in FALLIBLE.findall(function)
    ] == []
