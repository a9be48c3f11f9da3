"""No function may recurse as deep as a model is. So each cycle of calls is listed here, with what bounds its depth."""

from pathlib import Path

from call_graph import CallGraph

ROOT = Path(__file__).parent.parent

# A cycle goes by the first of its functions in the alphabet, and by how many it has if there are several.
CYCLES = {
    "The readers limit the nesting of brackets": [
        "posting.plan_branchers.annotated_search.follow",
        "model.flatzinc.grammar._resolve",
        "model.flatzinc.json_reader._JsonReader.ranges 2",
        "model.flatzinc.scanner.Scanner.expression 2",
        "model.float_meaning.FloatValues.evaluate",
        "model.data.occurrences",
        "model.meaning.is_satisfied.evaluate",
        "model.search_plan.Phase.all_phases 2",
        "model.search_plan.SearchPlan._nested 2",
        "model.presolve.float_uses.replace_floats.replaced",
        "model.symmetry.model_graph.ModelGraph._colour",
    ],
    "It calls itself with a simpler case, which does not call again": [
        "model.flatzinc.json_reader._JsonReader.float_ranges",
        "specialists.forward.algebra.Algebra.membership",
        "specialists.forward.relations.Test.require",
        "posting.encoder.Encoder.indicator",
        "cpmpy.translation.Translation.term",
        "solver.parallel.threads.run_threads.start_others 2",
        "posting.constraints.scheduling.post_no_overlap 2",
        "model.presolve.rationals.Rationals._multiplied_through 3",
        "reals.propagation.encoding.RealEncoding._post_row",
        "lp.simplex.integer_program.IntegerProgram.set_bounds 2",
    ],
    "Each call halves what is left": [
        "solver.extensions.sum_trees.balanced_tree.join",
        "engine.propagators.sum_tree.SumTree.press",
        "reals.arithmetic.intervals.wave_span",
    ],
    "A constant limits the depth": [
        "engine.kernel.analysis.Analysis.is_explanation_implied 4",  # MINIMISATION_DEPTH
        "specialists.shops.cases.Prober._settle",  # MOST_MODES
        "specialists.states.frontiers._follows",  # DERIVATION_DEPTH
        "specialists.states.layer.Layer.branch",  # MOST_LAYER_DECISIONS
    ],
    "Only an arm of a choice between positions is rewritten late, and it reads no other": [
        "specialists.states.rewriting.Rewriting._conditional 7"
    ],
    "A small model gets a small part of the work, and needs some before it has small models too": [
        "solver.strategies.branch_and_cut.BranchAndCut._seek_solutions 10"
    ],
    "An array has few dimensions": ["model.flatzinc.values._nested"],
    "A parameter file may name another, but none twice": ["interface.commands.caller._expanded"],
    "A child has no child": ["engine.kernel.stopping.StopSignal.set"],
    "It only seems to be one, as another object has a method of the same name": [
        "interface.commands.streams.Stream.write",
        "solver.extensions.control.Extensions.set_active 3",
        "engine.kernel.queue.PropagationQueue.clear",
        "specialists.routes.plan.Plan.insert",
        "solver.parallel.remote_workers.RemoteWorkers.receive",
        "engine.propagators.differences.Differences.clear",
        "reals.completion.branches.Completion.split",
        "solver.run.Run.wait",
        "solver.stages.Found.value_of",
        "solver.strategies.assumptions.AssumptionTester.work",
        "solver.strategies.large_neighbourhood.LargeNeighbourhoodSearch.leave",
        "solver.worker.worker.Worker.run",
        "solver.worker.worker.Worker.value_of",
    ],
}

WALKS = """
def down(node):
    return list(map(up, node.sources))
def up(node):
    return down(node)
class Node:
    def depth(self):
        return 1 + max(source.depth() for source in self.sources)
    def size(self):
        def count(node):
            return sum(map(count, node.sources))
        return count(self)
"""


def test_each_kind_of_cycle_is_found():
    expected = {("a.b.down", "a.b.up"), ("a.b.Node.depth",), ("a.b.Node.size.count",)}
    assert CallGraph({"a.b": WALKS}).cycles() == expected


def test_every_cycle_of_calls_has_a_bound_on_its_depth():
    paths = sorted((ROOT / "fzn_backend").rglob("*.py"))
    sources = {".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text("utf-8") for path in paths}
    found = {f"{cycle[0]} {len(cycle)}".removesuffix(" 1") for cycle in CallGraph(sources).cycles()}
    assert found == {f"fzn_backend.{name}" for names in CYCLES.values() for name in names}
