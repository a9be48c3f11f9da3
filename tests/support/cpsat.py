"""CP-SAT as a second opinion on the planted models. It runs in a child process, as huge values can crash it."""

import multiprocessing
from itertools import combinations

from fzn_backend.model.data import Variable


def _post(peer, name, arguments):
    def truth(holds, fails):
        flag = peer.new_bool_var("")
        peer.add(holds).only_enforce_if(flag)
        peer.add(fails).only_enforce_if(~flag)
        return flag

    def intervals(starts, lengths):
        return [peer.new_fixed_size_interval_var(*task, "") for task in zip(starts, lengths, strict=True)]

    if name.startswith("int_lin"):
        total = sum(weight * term for weight, term in zip(*arguments[:2], strict=True)) - arguments[2]
    match name, arguments:
        case "int_lin_le_reif", [*_, flag]:
            peer.add(flag == truth(total <= 0, total > 0))
        case "int_lin_le" | "int_lin_eq" | "int_lin_ne", _:
            peer.add({"le": total <= 0, "eq": total == 0, "ne": total != 0}[name[-2:]])
        case "bool_clause", [flags, []]:
            peer.add(sum(flags) >= 1)
        case "int_max" | "int_min", [*operands, result]:
            (peer.add_max_equality if name == "int_max" else peer.add_min_equality)(result, operands)
        case "int_abs", [operand, result]:
            peer.add_abs_equality(result, operand)
        case "int_div" | "int_mod", [*operands, result]:
            (peer.add_division_equality if name == "int_div" else peer.add_modulo_equality)(result, *operands)
        case "int_times", [*operands, result]:
            peer.add_multiplication_equality(result, operands)
        case "array_var_int_element", [index, entries, result]:
            peer.add_element(index - 1, entries, result)
        case "sber_all_different", [terms]:
            for first, second in combinations(terms, 2):
                peer.add(first != second)
        case "sber_nvalue", [count, terms]:
            repeats = [sum(truth(x == y, x != y) for y in terms[:place]) for place, x in enumerate(terms)][1:]
            peer.add(count == 1 + sum(truth(repeat == 0, repeat > 0) for repeat in repeats))
        case "sber_lex_int", [xs, ys, False]:
            below = [truth(x < y, x >= y) for x, y in zip(xs, ys, strict=True)]
            for place, (x, y) in enumerate(zip(xs, ys, strict=True)):
                peer.add(x <= y).only_enforce_if([~flag for flag in below[:place]])
        case "sber_disjunctive", [starts, lengths, *_]:
            peer.add_no_overlap(intervals(starts, lengths))
        case "sber_cumulative", [starts, lengths, demands, _, capacity]:
            peer.add_cumulative(intervals(starts, lengths), demands, capacity)
        case "sber_diffn", [xs, ys, widths, heights, _]:
            peer.add_no_overlap_2d(intervals(xs, widths), intervals(ys, heights))
        case _:
            raise NotImplementedError(name)


def _solve(model, seconds, sender):
    from ortools.sat.python import cp_model

    peer, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = [peer.new_int_var(item.domain.low, item.domain.high, item.name) for item in model.variables]

    def translate(argument):
        if isinstance(argument, list):
            return list(map(translate, argument))
        return variables[argument.index] if isinstance(argument, Variable) else argument

    for constraint in model.constraints:
        _post(peer, constraint.name, translate(list(constraint.arguments)))
    peer.minimize(translate(model.objective))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    sender.send("posted")
    is_solved = solver.solve(peer) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    sender.send([solver.value(variable) for variable in variables] if is_solved else None)


def solve_with_cpsat(model, seconds):
    """Its best solution, by variable. None if it finds none, or refuses numbers this large."""
    import ortools.sat.python.cp_model  # noqa: F401  (once, and not in every child)

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_solve, args=(model, seconds, sender))
    child.start()
    sender.close()
    try:
        assert receiver.recv() == "posted"
        try:
            values = receiver.recv() if receiver.poll(seconds + 2) else None
        except EOFError:
            return None
        return values and dict(zip(model.variables, values, strict=True))
    finally:
        child.kill()
        child.join()
