"""A global's calls in every flavour and context, compiled together and then solved one by one."""

import random as random_module
import re
import time
from itertools import product

from arguments import FLAVOURS, Maker, evaluate
from compilers import CompileError, flatten

from fzn_backend.base.options import Options
from fzn_backend.solver.run import Run

# How the call stands in the model, and which pairs of its truth and the Boolean `b` that allows.
CONTEXTS = {
    "{call}": lambda holds, b: holds,
    "{b} <-> ({call})": lambda holds, b: holds == b,
    "not ({call})": lambda holds, b: not holds,
    "{b} -> ({call})": lambda holds, b: holds or not b,
}


def _shown(variable):
    """Integers that tell its value: as expressions, and as a function of that value."""
    name, kind, domain = variable
    if kind == "set of int":
        elements = sorted(domain[-1])
        return [f"bool2int({i} in {name})" for i in elements], lambda value: [int(i in value) for i in elements]
    if kind.startswith("opt"):
        return [f"bool2int({name} = {str(member).lower()})" for member in domain[1:]], lambda value: [
            int(value is not None and value == member) for member in domain[1:]
        ]
    return [f"bool2int({name})" if kind == "bool" else name], lambda value: [int(value)]


class Case:
    def __init__(self, entry, seed, flavour, context, prefix):
        maker = Maker(random_module.Random(f"{seed} {flavour}"), flavour, prefix)
        arguments = entry.make(maker)
        call = entry.call.format(*[maker.text(argument) for argument in arguments])
        shown = [_shown(variable) for variable in maker.variables]
        # The spare Boolean keeps the array in the FlatZinc when all else is fixed.
        expressions = [
            f"bool2int({prefix}b)",
            f"bool2int({prefix}spare)",
            *(text for texts, _ in shown for text in texts),
        ]
        self.name = f"{prefix}seen"
        self.text = "\n".join(
            [
                f"var bool: {prefix}b; var bool: {prefix}spare;",
                *maker.declarations,
                f"constraint {context.format(call=call, b=prefix + 'b')};",
                f"array[1..{len(expressions)}] of var int: {self.name} = [{', '.join(expressions)}];\n",
            ]
        )
        self.expected = []
        for values in product(*[variable.domain for variable in maker.variables]):
            named = {variable.name: value for variable, value in zip(maker.variables, values, strict=True)}
            holds = bool(entry.means(*[evaluate(argument, named) for argument in arguments]))
            row = [number for (_, tell), value in zip(shown, values, strict=True) for number in tell(value)]
            self.expected += [(b, spare, *row) for b in (0, 1) for spare in (0, 1) if CONTEXTS[context](holds, b)]


def cases_of(entry, seed):
    contexts = list(CONTEXTS)[: None if entry.is_negatable else 1]
    return [
        Case(entry, seed, flavour, context, f"c{number}")
        for number, (flavour, context) in enumerate(product(FLAVOURS, contexts))
    ]


def _split(flatzinc, names):
    """For each output array, the items that are connected to it. The first also gets those connected to none."""
    items = [line for line in flatzinc.splitlines() if line.startswith(("var", "array", "constraint", "int", "set"))]
    groups, constants = {}, []

    def find(name):
        while groups[name] != name:
            groups[name] = name = groups[groups[name]]
        return name

    keyed = []
    for place, item in enumerate(items):
        declared = re.match(r"(?:var|array .*? of var) [^:]*: *(\w+)", item)
        if not declared and not item.startswith("constraint"):
            constants.append(item)
            continue
        group = declared[1] if declared else place
        groups[group] = group
        for name in re.findall(r"\w+", item):
            if name in groups:
                groups[find(name)] = find(group)
        keyed.append((group, item))
    parts = {find(name): list(constants) for name in names}
    for group, item in keyed:
        parts.get(find(group), parts[find(names[0])]).append(item)
    others = r"(\w+seen)(?<!\b{}) *:: *output_array\(.*?\)"
    return [re.sub(others.format(name), r"\1", "\n".join(parts[find(name)])) + "solve satisfy;" for name in names]


def all_solutions(flatzinc):
    rows = []

    def collect(found):
        values = found.output()
        width = len(values) // found.solution.number
        rows.extend(tuple(values[first : first + width]) for first in range(0, len(values), width))

    run = Run(flatzinc, Options({"all_solutions": True}), time.monotonic(), print, collect, takes_batches=True)
    run.thread.run()
    if run.error:
        raise run.error
    return rows


def faults(version, cases):
    """Cases that have a solution can share one run of the compiler. If that fails, each half is tried alone."""
    outputs = ", ".join(f"show({case.name})" for case in cases)
    model = f'include "globals.mzn"; include "path.mzn";\n{"".join(case.text for case in cases)}output [{outputs}];'
    try:
        flatzinc = re.sub(r":: *output_var|(?<!seen):: *output_array\(.*?\)", "", flatten(version, model)[0])
        is_refuted = "bool_eq(false,true)" in flatzinc
        if len(cases) == 1 or not is_refuted:
            parts = [flatzinc] if len(cases) == 1 else _split(flatzinc, [case.name for case in cases])
            found = [[] if is_refuted else all_solutions(part) for part in parts]
            return [
                f"{case.text}lost {sorted(set(case.expected) - set(rows))[:3]}, "
                f"gained {sorted(set(rows) - set(case.expected))[:3]}, {len(rows)} for {len(case.expected)}"
                for case, rows in zip(cases, found, strict=True)
                if sorted(rows) != sorted(case.expected)
            ]
    except CompileError as error:
        if len(cases) == 1:
            return [f"{cases[0].text}does not compile: {error}"]
    return faults(version, cases[: len(cases) // 2]) or faults(version, cases[len(cases) // 2 :])


def check(version, entry, seed):
    """Returns the faults found."""
    cases = cases_of(entry, seed)
    unsatisfiable = [case for case in cases if not case.expected]
    alone = random_module.Random(seed).sample(unsatisfiable, min(len(unsatisfiable), 1))
    found = faults(version, [case for case in cases if case.expected])
    if alone:
        found += faults(version, alone)
    return found
