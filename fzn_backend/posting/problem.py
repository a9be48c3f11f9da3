"""A model made ready for search: what all workers have in common."""

from __future__ import annotations

from functools import cached_property

from fzn_backend.base import tuning
from fzn_backend.base.options import Options
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.model.codes import CODED
from fzn_backend.model.data import Model, Variable
from fzn_backend.model.integer_set import LIMIT, UNBOUNDED, IntegerSet
from fzn_backend.model.ordering.orders import Order, Skeleton
from fzn_backend.model.ordering.quantities import is_nearly_linear
from fzn_backend.model.presolve.bounds import infer_bounds, is_bounded
from fzn_backend.model.presolve.reductions import reduce_model
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.search_plan import SearchPlan
from fzn_backend.posting.constraints.catalogue import check_constraints


class Problem:
    def __init__(self, model: Model, options: Options, stop: StopSignal) -> None:
        checkpoint = stop.check
        check_constraints(model, checkpoint)
        self.model = model
        self.options = options
        self.stop = stop
        self.output_terms = [term for output in model.outputs for term in output.terms]
        self.plan = SearchPlan(model)
        self.optimises = model.goal != "satisfy"
        self.sign = -1 if model.goal == "maximize" else 1  # the cost to minimise is the objective times this
        # The model's own meta-search needs assumptions, and decides for itself which solutions come again.
        self.steers_restarts = any(directive.name.startswith("sber_on_restart") for directive in model.directives)
        # Floats become integers with wide domains, which plain depth-first search may never get through.
        self.learns = options.learning != "none" or self.steers_restarts or bool(model.floats or model.reals)
        self.has_real_cost = model.denominator == CODED and isinstance(model.objective, Variable)
        self.solution_limit = options.num_solutions or 0  # 0 for none
        if options.num_solutions is None and not options.all_solutions and not self.optimises:
            self.solution_limit = 1
        self.enumerates = not self.optimises and self.solution_limit != 1 and not self.steers_restarts
        guided = bool(self.plan.phases or self.plan.relaxed) or options.branching == "vsids"
        self.is_divisible = self.learns and not self.steers_restarts  # among workers
        self.is_divisible &= not (self.enumerates and model.reals)
        may_be_free = self.is_divisible and not self.enumerates
        wants_free = (options.free_search or bool(options.start_from)) and not options.fixed_search
        self.is_free = may_be_free and (wants_free or not guided)
        # The annotation then has the opening to itself, and the other strategies join in afterwards.
        self.becomes_free = may_be_free and not self.is_free and not options.keeps_to_annotation
        self.uses_portfolio = self.is_free or self.becomes_free
        self.opening_work = 0 if wants_free else tuning.OPENING_WORK
        follows_annotation = not self.is_free and options.branching == "model" and guided
        # Then old nogoods seldom serve again.
        self.keeps_order = follows_annotation and self.plan.restart is None and not self.steers_restarts
        self.simplified = Simplified(model, checkpoint)
        self.polarity = reduce_model(self.simplified)
        self.skeleton = Skeleton(self.simplified, self.plan, checkpoint)
        # Free search may well be over in less time than it takes to find an order.
        is_large = len(self.simplified.constraints) > tuning.QUICKLY_ORDERED
        self.defers_order = is_large and self.uses_portfolio
        domains = self.simplified.domains
        self.unbounded = [index for index, domain in enumerate(domains) if not is_bounded(domain)]
        self.ceilings: dict[int, bool] = {}

    @cached_property
    def order(self) -> Order:
        """For the strategies."""
        return self._choose_order(follows_annotation=not self.uses_portfolio)

    @cached_property
    def opening_order(self) -> Order:
        """For the sums, while the annotation runs alone."""
        return self._choose_order(follows_annotation=True)

    @cached_property
    def is_nearly_linear(self) -> bool:
        return is_nearly_linear(self.skeleton)

    @cached_property
    def graph_work(self) -> int:
        """Of turning the model into a graph. The strategies that need one wait for a multiple of it."""
        constraints = self.simplified.constraints
        arrays = [
            array for constraint in constraints for array in constraint.arguments if isinstance(array, list) and array
        ]
        terms = sum(len(array) for array in arrays if isinstance(array[0], Variable) or isinstance(array[-1], Variable))
        tables = [table.arguments[1] for table in constraints if table.name.startswith("sber_table")]
        cells = sum({id(table): len(table) for table in tables}.values())  # copies share what is made of their rows
        work = tuning.GRAPH_WORK + tuning.GRAPH_CONSTRAINT_WORK * len(constraints)
        return work + tuning.GRAPH_TERM_WORK * terms + tuning.GRAPH_CELL_WORK * cells

    def _choose_order(self, follows_annotation: bool) -> Order:
        return self.skeleton.choose_order(self.options.sum_order, follows_annotation, self.options.random_seed)

    def cutoff(self, cost: int) -> int:
        """The greatest cost that is still wanted after a solution of this one."""
        return self.model.reals.cutoff(cost) if self.model.reals and self.has_real_cost else cost - 1

    def assumed_bounds(self, cost: int | None) -> list[Variable]:
        """The variables whose default bounds a verdict may rest on, given that it need only beat this cost."""
        if not self.unbounded:
            return []
        domains = self.domains_within(cost)
        infer_bounds(self.model, domains, lambda: None)
        suspects = [self.model.variables[index] for index in self.unbounded]
        return [variable for variable in suspects if not is_bounded(domains[variable.index])]

    def domains_within(self, cost: int | None) -> list[IntegerSet]:
        """As the model declares them, for the solutions that cost no more."""
        domains = [variable.domain for variable in self.model.variables]
        if cost is not None and isinstance(self.model.objective, Variable):
            domains[self.model.objective.index] &= IntegerSet.between(-2 * UNBOUNDED, cost).preimage(self.sign, 0)
        return domains

    def trusted_bound(self, bound: int | None) -> int | None:
        """A bound on the cost that holds over all integers, given one that holds within the default bounds."""
        objective = self.model.objective
        if bound is None or not self.unbounded or not isinstance(objective, Variable) or self._is_bounded_below(bound):
            return bound
        scale, root, offset = self.simplified.resolve(objective.index)
        domain = self.simplified.domains[root]
        least = domain.low if self.sign * scale > 0 else domain.high
        return min(self.sign * (scale * least + offset), bound) if abs(least) <= LIMIT else None

    def _is_bounded_below(self, cost: int) -> bool:
        """Whether all variables are bounded in the solutions that cost less. It is rounded up, to ask seldom."""
        ceiling = 1 << max(cost, 1).bit_length()
        if ceiling not in self.ceilings:
            self.ceilings[ceiling] = not self.assumed_bounds(min(ceiling, LIMIT))
        return self.ceilings[ceiling]
