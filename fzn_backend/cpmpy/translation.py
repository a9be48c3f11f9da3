"""From CPMpy's flat normal form to sber's constraints."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison, Expression
from cpmpy.expressions.utils import is_bool
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import BOOLEAN, IntegerSet

SUMS = frozenset(["sum", "wsum", "sub"])
FUNCTIONS = {"abs": "int_abs", "mul": "int_times", "div": "int_div", "mod": "int_mod", "pow": "int_pow"}
AGGREGATES = {"min": "array_int_minimum", "max": "array_int_maximum", "nvalue": "sber_nvalue"}
TASKS = ["cumulative", "cumulative_optional", "no_overlap", "no_overlap_optional"]
GLOBALS = ["alldifferent", "alldifferent_except_n", "circuit", "inverse", "table", "regular", "xor", "indomain"]
GLOBALS += ["precedence", "lex_less", "lex_lesseq"]
SUPPORTED = frozenset([*FUNCTIONS, *AGGREGATES, "element", *TASKS, *GLOBALS])
# As a linear constraint: its name, the sign of its terms, and what is taken off its limit.
COMPARISONS = {"==": ("eq", 1, 0), "!=": ("ne", 1, 0), "<=": ("le", 1, 0), "<": ("le", 1, 1)}
COMPARISONS |= {">=": ("le", -1, 0), ">": ("le", -1, 1)}


class Translation:
    def __init__(self) -> None:
        self.model = Model()
        self.variables: dict[str, Variable] = {}  # by CPMpy's names

    def term(self, value: Any) -> Term:
        if not isinstance(value, _NumVarImpl):
            plain = value.args[0] if isinstance(value, BoolVal) else value
            return bool(plain) if is_bool(plain) else int(plain)
        if value.name not in self.variables:
            variable = self.variables[value.name] = self._new(value.lb, value.ub, value.is_bool(), value.name)
            if isinstance(value, NegBoolView):
                self._add("bool_not", self.term(value._bv), variable, defines=variable)
        return self.variables[value.name]

    def _terms(self, values: Iterable[Any]) -> list[Term]:
        return list(map(self.term, values))

    def _integer(self, value: Any) -> Term:
        return term if isinstance(term := self.term(value), Variable) else int(term)

    def _integers(self, values: Iterable[Any]) -> list[Term]:
        return list(map(self._integer, values))

    def _new(self, low: int, high: int, is_boolean: bool = False, name: str = "an expression") -> Variable:
        domain = BOOLEAN if is_boolean else IntegerSet.between(int(low), int(high))
        self.model.variables.append(Variable(str(name), len(self.model.variables), domain, bool(is_boolean)))
        return self.model.variables[-1]

    def _add(self, name: str, *arguments: Any, defines: Term = 0) -> None:
        result = defines if isinstance(defines, Variable) else None
        self.model.constraints.append(Constraint(name, arguments, defines=result))

    def total(self, expression: Any) -> Term:
        """A term that equals a sum, a variable or a number."""
        if _is_plain(expression):
            return self._integer(expression)
        (weights, parts), result = _linear(expression), self._new(*expression.get_bounds())
        self._add("int_lin_eq", [*weights, -1], [*self._integers(parts), result], 0, defines=result)
        return result

    def post(self, expression: Any) -> None:
        if _is_plain(expression):
            self._add("bool_eq", self.term(expression), True)
            return
        name, arguments = expression.name, expression.args
        if name == "->":
            self._post_relation(arguments[1], "_imp", self.term(arguments[0]))
        elif name == "==" and not _is_plain(arguments[1]):
            self._post_relation(arguments[1], "_reif", self.term(arguments[0]))
        elif name == "==" and not _is_plain(arguments[0]) and arguments[0].name not in SUMS:
            self._post_function(arguments[0], self._integer(arguments[1]))
        elif name in TASKS:
            self._post_tasks(name, list(arguments))
        elif name in GLOBALS:
            self._post_global(expression)
        else:
            self._post_relation(expression, "_imp", True)

    def _post_relation(self, expression: Any, form: str, control: Term) -> None:
        """The control implies it, or with `_reif` is equal to it."""
        arguments: tuple[Any, ...]
        if _is_plain(expression):
            name, arguments = "bool_clause", self._clause([expression])
        elif expression.name == "or":
            name, arguments = "bool_clause", self._clause(expression.args)
        elif expression.name == "->":
            name, arguments = "bool_le", tuple(self._terms(expression.args))
        elif expression.name == "and":
            name, arguments = "array_bool_and", (self._terms(expression.args),)
        elif isinstance(expression, Comparison):
            name, arguments = self._comparison(expression)
        else:
            raise NotSupportedError(f"sber does not support the constraint {expression}")
        if control is True and name != "array_bool_and":
            self._add(name, *arguments)
        else:
            self._add(name + form, *arguments, control, defines=control if form == "_reif" else 0)

    def _clause(self, literals: list[Any]) -> tuple[list[Term], list[Term]]:
        positive = [literal for literal in literals if not isinstance(literal, NegBoolView)]
        return self._terms(positive), self._terms(item._bv for item in literals if isinstance(item, NegBoolView))

    def _comparison(self, expression: Any) -> tuple[str, tuple[Any, ...]]:
        (kind, sign, slack), (left, right) = COMPARISONS[expression.name], expression.args
        if _is_plain(left):
            return f"int_{'lt' if slack else kind}", tuple(self._integers([left, right])[::sign])
        weights, parts = _linear(left)
        pairs = list(zip([*weights, -1], self._integers([*parts, right]), strict=True))
        limit = -sum(weight * term for weight, term in pairs if not isinstance(term, Variable))
        kept = [(sign * weight, term) for weight, term in pairs if isinstance(term, Variable)]
        return f"int_lin_{kind}", ([weight for weight, _ in kept], [term for _, term in kept], sign * limit - slack)

    def _post_function(self, function: Any, result: Term) -> None:
        if function.name == "element":
            entries, index = self._integers(function.args[0]), self.total(function.args[1] + 1)
            name = "array_var_int_element" if Variable in map(type, entries) else "array_int_element"
            self._add(name, index, entries, result, defines=result)
        elif function.name in FUNCTIONS:
            self._add(FUNCTIONS[function.name], *self._integers(function.args), result, defines=result)
        else:
            self._add(AGGREGATES[function.name], result, self._integers(function.args), defines=result)

    def _post_global(self, expression: Any) -> None:
        match expression.name, expression.args:
            case "alldifferent", members:
                self._add("sber_all_different", self._integers(members))
            case "alldifferent_except_n", (members, exceptions):
                self._add("sber_all_different_except", self._integers(members), IntegerSet.of(map(int, exceptions)))
            case "circuit", members:
                self._add("sber_circuit", self._integers(members), 0)
            case "inverse", (forth, back):
                self._add("sber_inverse", self._integers(forth), 0, self._integers(back), 0)
            case "table", (members, rows):
                self._add("sber_table_int", self._integers(members), [int(cell) for row in rows for cell in row])
            case "regular", (members, _, start, accepting):
                self._post_regular(self._integers(members), expression.trans_dict, start, accepting)
            case "xor", members:
                self._add("array_bool_xor", self._terms(members))
            case "indomain", (member, values):
                self._add("set_in", self._integer(member), IntegerSet.of(map(int, values)))
            case "precedence", (members, values):
                for earlier, later in pairwise(values):
                    self._add("sber_value_precede", int(earlier), int(later), self._integers(members))
            case name, (first, second):
                self._add("sber_lex_int", self._integers(first), self._integers(second), name == "lex_less")

    def _post_regular(self, terms: list[Term], moves: dict[Any, Any], start: Any, accepting: list[Any]) -> None:
        states = dict.fromkeys([start, *(state for state, _ in moves), *moves.values()])
        numbers = {state: number for number, state in enumerate(states, 1)}
        symbols = IntegerSet.of(int(symbol) for _, symbol in moves)
        table = [numbers.get(moves.get((state, symbol)), 0) for state in states for symbol in symbols]
        ends = IntegerSet.of(numbers[state] for state in accepting if state in numbers)
        self._add("sber_regular", terms, symbols, table, 1, ends)

    def _post_tasks(self, name: str, arguments: list[Any]) -> None:
        """The ends may be left out."""
        present = self._terms(arguments.pop() if name.endswith("_optional") else [True] * len(arguments[0]))
        capacity, demands = (arguments.pop(), arguments.pop()) if name.startswith("cumulative") else (None, [])
        if len(arguments) == 3:
            for *times, presence in zip(*arguments, present, strict=True):
                self._post_if(presence, "int_lin_eq", [1, 1, -1], self._integers(times), 0)
        starts, durations = self._integers(arguments[0]), self._amounts(arguments[1], present)
        if capacity is None:
            self._add("sber_disjunctive", starts, durations, present, False)
        else:
            room = self._integer(capacity)
            self._add("int_le", 0, room)
            self._add("sber_cumulative", starts, durations, self._amounts(demands, present), present, room)

    def _post_if(self, condition: Term, name: str, *arguments: Any) -> None:
        if condition is True:
            self._add(name, *arguments)
        else:
            self._add(f"{name}_imp", *arguments, condition)

    def _amounts(self, values: Iterable[Any], present: list[Term]) -> list[Term]:
        """A duration or a demand may be negative only while its task is absent."""
        amounts = self._integers(values)
        for place, (amount, presence) in enumerate(zip(amounts, present, strict=True)):
            low, high = (amount.domain.low, amount.domain.high) if isinstance(amount, Variable) else (amount, amount)
            if low < 0:
                amounts[place] = self._new(0, max(high, 0))
                self._post_if(presence, "int_le", 0, amount)
                self._add("int_max", amount, 0, amounts[place], defines=amounts[place])
        return amounts


def _is_plain(value: Any) -> bool:
    return isinstance(value, _NumVarImpl | BoolVal) or not isinstance(value, Expression)


def _linear(expression: Any) -> tuple[list[int], list[Any]]:
    if expression.name == "wsum":
        return list(map(int, expression.args[0])), list(expression.args[1])
    if expression.name not in SUMS:
        raise NotSupportedError(f"sber does not support the expression {expression}")
    return [1, -1] if expression.name == "sub" else [1] * len(expression.args), list(expression.args)
