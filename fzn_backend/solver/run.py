"""One solve, in a thread of its own, so that its caller can always answer a deadline or a signal."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from fzn_backend.base.errors import InputError, SetupError, UnsupportedError, VerificationError
from fzn_backend.base.host import peak_memory
from fzn_backend.base.options import Options
from fzn_backend.base.state import SearchOverError
from fzn_backend.base.status import Status
from fzn_backend.engine.kernel.engine import StoppedError, prepare_thread
from fzn_backend.engine.kernel.memory import is_out_of_memory, new_reserve
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.model.codes import float_of
from fzn_backend.model.data import Constraint, FloatVariable, Model, Term, Variable
from fzn_backend.model.directives import SIGNATURES
from fzn_backend.model.flatzinc.reader import Source, read_model, source_name
from fzn_backend.model.goals import Goal, hierarchy_of, objective_goal
from fzn_backend.model.names import Names
from fzn_backend.model.signatures import check_arguments
from fzn_backend.posting.plan_branchers import unknown_rules
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.history import History
from fzn_backend.solver.progress import ProgressLog
from fzn_backend.solver.stages import (
    Found,
    Stage,
    assumptions_of,
    beating,
    constrained,
    equalling,
    for_goal,
    shrink_core,
)
from fzn_backend.solver.worker.role import Role

if TYPE_CHECKING:
    from fzn_backend.model.flatzinc.values import Declaration
    from fzn_backend.solver.planning import Planning

NEAREST_PLAN = "there is no solution yet; the nearest plan broke {} constraints of the FlatZinc. Try `sber explain`"
POLL_SECONDS = 0.02
HALTING_SECONDS = 0.25  # Once it is told to stop, the solver's thread is waited for this long.


class Run:
    """`on_solution` is called in a thread of the solver, for one solution at a time unless it takes batches.

    When all optimal solutions are wanted, the best one comes a second time, as final, once it is proved optimal.
    Only the command uses processes: in a library, other threads may hold locks at a fork, and there may be no Python
    to spawn.
    """

    def __init__(
        self,
        source: Source | Model,
        options: Options,
        start: float,
        log: Callable[[str], None],
        on_solution: Callable[[Found], None],
        takes_batches: bool,
        on_warning: Callable[[str], None] = lambda _: None,
        uses_processes: bool = False,
        renamed: Callable[[], Mapping[str, Declaration]] = dict,
    ) -> None:
        self.source = source
        self.options = options
        self.start = start
        self.deadline = start + options.time_limit / 1000 if options.time_limit else float("inf")
        self.on_solution = on_solution
        self.on_warning = on_warning
        self.uses_processes = uses_processes
        self.takes_batches = takes_batches and not options.verbose
        self.stop = StopSignal(self.deadline)
        self.progress = ProgressLog(log, start) if options.verbose else None
        self.history = History(options)
        self.renamed = renamed
        self.planning: Planning | None = None
        self.stop_reason = ""  # if a rule of the options has ended it
        self.model = Model()
        self.names = Names()
        self.goals: list[Goal] = []
        self.stage: Stage | None = None
        self.past = Counters()  # of the stages before that one
        self.best: Found | None = None
        self.solutions = 0
        self.is_complete = False
        self.core: list[Term] | None = None  # those of the model's assumptions that the verdict rests on
        self.first_stage: Stage | None = None
        self.error: Exception | None = None
        self.out_of_memory = False
        self.reserve: object = None  # given up at the end, to leave room for the report
        self.warnings: list[str] = []
        self.finished = threading.Event()
        self.thread = threading.Thread(target=self._solve, daemon=True)

    def _solve(self) -> None:
        try:
            prepare_thread()
            self.reserve = new_reserve([])
            self.model = self._read()
            self.reserve = new_reserve([(output.name, len(output.terms)) for output in self.model.outputs])
            self._run_stages()
        except StoppedError:
            pass
        except Exception as error:
            if is_out_of_memory(error):
                self.reserve = None
                self.out_of_memory = True
                self.warn(["stopped early: out of memory"])
                return
            if isinstance(error, InputError):
                error.source = "" if isinstance(self.source, Model) else source_name(self.source)
            # A mistake that the reader finds is in the FlatZinc itself, and so keeps its names.
            if isinstance(error, InputError) and (self.model.goal or isinstance(error, UnsupportedError)):
                error.cause = self.names.restore(error.cause)
            elif isinstance(error, VerificationError):
                error.args = (self.names.restore(str(error)),)
            self.error = error
        finally:
            self.finished.set()

    def _read(self) -> Model:
        source, options = self.source, self.options
        for path in filter(None, [options.save_solution, options.report]):
            from fzn_backend.base.files import check_writable

            check_writable(path)
        model = source if isinstance(source, Model) else read_model(source, self.stop.check, names=self.names)
        if options.start_from or options.save_solution:
            self._plan(model)
        if isinstance(model.objective, Variable | FloatVariable):
            model.objective_name = model.objective.name
        if model.has_floats:
            from fzn_backend.solver.floats import lower_floats

            lower_floats(model, self.options, self.stop.check)
        for annotation in model.search:
            if annotation.name == "assume":  # This is how models for Chuffed state their assumptions.
                model.directives.append(Constraint("sber_assume", tuple(annotation.arguments)))
        for directive in model.directives:
            check_arguments(directive, SIGNATURES[directive.name], set())
        return model

    def _plan(self, model: Model) -> None:
        from fzn_backend.solver.planning import Planning

        self.planning = planning = Planning(model, self.options, self.renamed)
        if lost := planning.lost_names():
            self.warn([f"the model's names of {len(lost)} outputs are not known, so a plan has those of the FlatZinc"])
        if (count := planning.start()) and self.progress:
            self.progress.say(f"plan: {count} values fit the model")
        if (most := self.options.most_changes) is not None:
            self.warn([f"any bound or verdict holds only within {most} changes of the plan"])

    def _run_stages(self) -> None:
        model, assumptions, hierarchy = self.model, assumptions_of(self.model), hierarchy_of(self.model)
        self.goals = hierarchy or ([] if model.goal == "satisfy" else [objective_goal(model)])
        model.goal_terms = [goal.term for goal in self.goals]
        if self.history.needs_objective and (hierarchy or not self.goals):
            self.warn(["a gap or a target has no effect, as the model does not have a single objective"])
        if assumptions:
            model = constrained(model, [Constraint("array_bool_and", (assumptions, True))], objective_goal(model))
        is_over = self._optimise_in_order(model) if hierarchy else self._search(model, self.options, not self.goals)
        awaits_optimum = self.options.wants_optimal and self.goals and not hierarchy
        if not (is_over or (awaits_optimum and self.stage and self.stage.has_met_bound())):
            return
        work = sum(worker.engine.work() for worker in list(self.stage.workers)) if self.stage else 0
        if self.goals and self.best and self.options.wants_optimal and not self._enumerate_optimal(model, self.best):
            return
        self.is_complete = True
        if assumptions and (self.best is None or (self.goals and not hierarchy)):
            self.core = assumptions
            better = [beating(self.goals[0], self.best)] if self.best else []
            shrink_core(constrained(self.model, better), self.core, work, self.stop.new_child())

    def _optimise_in_order(self, model: Model) -> bool:
        for count in range(1, len(self.goals) + 1):
            limit = self.options.num_solutions
            options = self.options.changed(num_solutions=limit and limit - self.solutions)
            if not self._search(for_goal(model, self.goals[:count], self.best), options, is_final=False):
                return False
            if self.best is None:
                break
        return True

    def _enumerate_optimal(self, model: Model, first: Found) -> bool:
        """Returns whether all that were asked for have been found."""
        left, shown = (self.options.num_optimal or float("inf")) - 1, first.output()
        self.on_solution(first._replace(is_final=True))

        def report_if_new(found: Found) -> None:
            nonlocal left
            if left and found.output() != shown:
                self._found(found)
                left -= 1
            if not left:  # A worker that has not yet heard of the end stops here too.
                raise SearchOverError

        optimal = constrained(model, [equalling(goal, first) for goal in self.goals])
        optimal.directives = []
        return (
            left == 0 or self._search(optimal, self.options.changed(num_solutions=0), True, report_if_new) or left == 0
        )

    def _search(
        self, model: Model, options: Options, is_final: bool, on_solution: Callable[[Found], None] | None = None
    ) -> bool:
        """Returns whether it was complete."""
        problem = Problem(model, options, self.stop.new_child())
        stage = Stage(problem, on_solution or self._found, is_final)
        if self.stage is None:
            self.warn(unknown_rules(problem))
            self.first_stage = stage
        self.past, self.stage = self.counters(), stage
        if self.progress:
            self.progress.begin(stage)
        # A batch has only the output, and the verdict must know how large the unbounded integers get.
        takes_batches = self.takes_batches and not (self.goals or problem.unbounded)
        role = Role(takes_batches=takes_batches, log=self.progress.say if self.progress else None)
        stage.run(role, lambda warning: self.warn([warning]), self.uses_processes)
        is_complete, warnings = stage.verdict()
        self.warn(warnings)
        return is_complete

    def warn(self, warnings: list[str]) -> None:
        for warning in map(self.names.restore, warnings):
            if warning not in self.warnings:
                self.warnings.append(warning)
                self.on_warning(warning)

    def _found(self, found: Found) -> None:
        self.best = found
        self.solutions += found.solution.number
        self._save(found)
        self.on_solution(found)
        if self.progress:
            self.progress.event(f"solution {self.solutions}")
        if self.history.is_kept:
            objective = None if hierarchy_of(self.model) else self.objective_of(found)
            self.history.note_solution(time.monotonic() - self.start, objective, found.solution.strategy)
            self._apply_rules()

    def _save(self, found: Found) -> None:
        if self.planning and self.options.save_solution:
            try:
                self.planning.save(found.output(), self.objective_of(found))
            except SetupError as error:  # The solution is still printed.
                self.warn([str(error)])

    def _apply_rules(self) -> None:
        seconds, sign = time.monotonic() - self.start, {"minimize": 1, "maximize": -1}.get(self.model.goal, 0)
        self.history.note_bound(seconds, self.objective_bound())
        if not self.stop.is_set and (reason := self.history.reason_to_stop(seconds, sign)):
            self.stop_reason = reason
            self.stop.set()

    def wait(self, is_wanted: Callable[[], bool], woken: threading.Event | None = None) -> bool:
        """Block until the run is over, out of time or unwanted (False), or until it is woken (True)."""
        while is_wanted() and not self.finished.is_set() and (left := self.deadline - time.monotonic()) > 0:
            (woken or self.finished).wait(min(left, POLL_SECONDS))
            if woken and woken.is_set():
                return True
            if self.history.is_kept and not self.finished.is_set():
                self._apply_rules()
            if self.stop_reason:
                break
            if self.progress:
                self.progress.tick()
        self.stop.set()
        self.reserve = None
        return False

    def release_held(self) -> Found | None:
        """If the run is ending without a solution, the one that search has held back becomes its best."""
        if self.best is None and self.stage and (held := self.stage.held_back()):
            self.best, self.solutions = held, 1
            self._save(held)
            return held
        return None

    def status(self) -> Status:
        is_complete = self.is_complete  # read first: a solution may still arrive, but none after this is set
        if self.stage and self.stage.is_unbounded():
            return Status.UNBOUNDED
        if self.best is None:
            return Status.UNSATISFIABLE if is_complete else Status.UNKNOWN
        if is_complete:
            return Status.OPTIMAL if self.goals else Status.ALL_SOLUTIONS
        return Status.SATISFIED

    def conclude(self) -> Status:
        """The verdict so far."""
        self.release_held()
        status = self.status()
        is_complete = status not in (Status.SATISFIED, Status.UNKNOWN)
        self.stop_reason = "" if is_complete else self.stop_reason
        if status is Status.UNKNOWN and (broken := self.stage and self.stage.fewest_broken()):
            self.warn([NEAREST_PLAN.format(broken)])
        if self.progress:
            has_ended = is_complete or self.finished.is_set()
            self.progress.shares()
            self.progress.event(status.value.replace("_", " ") if has_ended else "stopped")
        return status

    def objective_of(self, found: Found) -> float | None:
        model = self.model
        if model.reals and model.reals.proxy:
            return float_of(found.value_of(model.reals.proxy.real))
        return None if model.goal == "satisfy" else model.as_written(found.value_of(model.objective))

    def objective_statistics(self) -> dict[str, float]:
        statistics: dict[str, float] = {}
        if self.best and (objective := self.objective_of(self.best)) is not None:
            statistics["objective"] = objective
        if (bound := self.objective_bound()) is not None:
            statistics["objectiveBound"] = bound
        return statistics

    def objective_bound(self) -> float | None:
        """On the objective, in the model's units."""
        stage = self.first_stage if self.goals and not hierarchy_of(self.model) else None
        if stage and (bound := stage.bound()) is not None and not stage.is_unbounded():
            written = self.model.as_written(stage.problem.sign * bound, -stage.problem.sign)
            return written if abs(written) < float("inf") else None
        return None

    def counters(self) -> Counters:
        return self.stage.counters(self.past) if self.stage else self.past

    def statistics(self) -> dict[str, float]:
        now = time.monotonic()
        posted_at = (self.first_stage and self.first_stage.posted_at) or now
        return {
            **self.objective_statistics(),
            "solutions": self.solutions,
            **self.counters().by_name,
            "peakMem": peak_memory() / 2**20,
            "initTime": posted_at - self.start,
            "solveTime": now - posted_at,
        }
