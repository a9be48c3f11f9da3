"""FlatZinc for tests that need a search to last."""


def pigeons(count):
    """Solutions come at once, but proving the last one optimal is a pigeonhole problem, which presolve misses."""
    names = [f"p{index}" for index in range(count)]
    lines = [f"var 1..{2 * count}: {name};" for name in names] + [f"var 1..{2 * count}: top :: output_var;"]
    lines += [
        f"constraint int_lin_ne([2,-2],[{name},{other}],0);"
        for index, name in enumerate(names)
        for other in names[:index]
    ]
    lines += [f"constraint int_le({name},top);" for name in names]
    return "\n".join([*lines, "solve minimize top;"])


def bits(count):
    """A model with 2 ** count solutions."""
    return "".join(f"var bool: b{index} :: output_var;\n" for index in range(count)) + "solve satisfy;"


def queens(count):
    """Columns, and both diagonals as shifted copies."""
    rows = range(count)
    text = "".join(f"var 1..{count}: q{row} :: output_var;\n" for row in rows)
    text += "".join(f"var {-count}..{2 * count}: {name}{row};\n" for name in "ud" for row in rows)
    for name, step in (("u", 1), ("d", -1)):
        text += "".join(f"constraint int_lin_eq([1,-1],[{name}{row},q{row}],{step * row});\n" for row in rows)
    lists = ["[" + ",".join(f"{name}{row}" for row in rows) + "]" for name in "qud"]
    text += "".join(f"constraint sber_all_different({members});\n" for members in lists)
    return text + f"solve :: int_search({lists[0]},first_fail,indomain_min,complete) satisfy;"
