"""The library keeps to what MiniZinc documents for solvers, so that versions yet to come can load it."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from compilers import ROOT

DEFINITION = r"\b(?:predicate|test|annotation|function\s[^:;]*:)\s*(\w+)"
KEYWORDS = {"if", "then", "else", "in", "not", "where", "constraint", "union"}
# These are documented in versions later than 2.6, the only ones that load the files which use them.
LATER = {"fzn_cumulatives", "uniform_on_restart", "promise_ctx_monotone", "experimental/on_restart"}
# The names that a file defines although they are neither sber's own nor constraints of FlatZinc.
OTHER_NAMES = {
    # It stands in for the standard file of this name, which defines them too.
    "nosets": {"set2bools", "set2bools_bit", "setarray2bools", "reverse_map_ab2si", "set_search", "warm_start"},
    "sber": {"random_order", "relax_and_reconstruct"},
    # More specific forms of standard functions, which docs/library.md lists.
    "sber_arg_val": {"arg_val"},
    "sber_empty_arrays": {"lb_array", "ub_array", "dom_bounds_array"},
    "fzn_global_cardinality_closed_reif": {"global_cardinality_closed"},
    "fzn_nvalue_reif": {"nvalue"},
    "fzn_writes_reif": {"writes"},
}
TEXTS = {path.stem: path.read_text() for path in (ROOT / "mzn-lib").rglob("*.mzn")}


def code(text):
    return re.sub(r'(?s)/\*.*?\*/|%[^\n]*|"(?:[^"\\]|\\.)*"', "", text)


def defined(text):
    return set(re.findall(DEFINITION, code(text)))


def used(text):
    return {call or mark for call, mark in re.findall(r"(\w+)\s*\(|:: *(\w+)", re.sub(DEFINITION, "", code(text)))}


def included(text):
    return set(re.findall(r'include "(.*)\.mzn"', text))


def documented(text):
    return set(re.findall(r"(?s)/\*\* *@group(?:(?!\*/).)*\*/\s*" + DEFINITION, text))


@pytest.fixture(scope="module")
def standard():
    """The files of the installed MiniZinc, as those from npm have lost their comments."""
    folders = json.loads(subprocess.run(["minizinc", "--config-dirs"], capture_output=True, text=True).stdout)
    return {path.stem: path.read_text("utf-8") for path in Path(folders["mznStdlibDir"], "std").rglob("*.mzn")}


def test_it_uses_only_what_is_documented(standard):
    ours = {name for name in defined("".join(TEXTS.values())) if name.startswith(("sber_", "fzn_"))}
    known = ours | documented("".join(standard.values())) | KEYWORDS | LATER | OTHER_NAMES["nosets"]
    unknown = {name for text in TEXTS.values() for name in used(text) if re.sub("_reif$", "", name) not in known}
    assert unknown - ours == set()


def test_it_includes_only_the_files_of_globals(standard):
    known = {*TEXTS, *included(standard["globals"]), *LATER}
    assert included("".join(TEXTS.values())) - known <= {"path"}  # globals.mzn has it through bounded_path.mzn


def test_it_replaces_no_file_of_a_global(standard):
    assert included(standard["globals"]).isdisjoint(TEXTS)


def test_it_defines_no_other_names(standard):
    builtins = documented(
        "".join(text for name, text in standard.items() if re.match("flatzinc_b|redefinitions", name))
    )
    others = {}
    for file in TEXTS.keys() - {"chuffed", "gecode"}:  # only a model includes those
        interface = builtins
        if file.startswith("fzn_"):  # the constraint of its own name, or those of the standard file that it replaces
            interface = {file.removesuffix("_reif"), *defined(standard.get(file.removesuffix("_reif"), ""))}
        for name in defined(TEXTS[file]):
            if not name.startswith("sber_") and interface.isdisjoint({name, re.sub("_(reif|imp)$", "", name)}):
                others.setdefault(file, set()).add(name)
    assert others == OTHER_NAMES


def test_each_file_includes_the_helpers_that_it_uses():
    """A first pass of the compiler mixes these files with those of other libraries."""

    def visible(file, seen):
        seen.add(file)
        others = [visible(other, seen) for other in included(TEXTS[file]) & TEXTS.keys() if other not in seen]
        return defined(TEXTS[file]).union(*others)

    missing = {
        (file, name)
        for file, text in TEXTS.items()
        for name in used(text) - visible(file, set())
        if name.startswith("sber_")
    }
    assert missing == set()
