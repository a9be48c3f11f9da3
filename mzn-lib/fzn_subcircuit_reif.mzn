include "sber.mzn";

% A permutation in which every node that moves leads to the first such node.
predicate sber_holds_subcircuit(array [int] of var int: xs) =
  if length(xs) = 0 then true else
    let {
      set of int: nodes = index_set(xs);
      array [int] of var bool: moved = [xs[i] != i | i in nodes];
      array [int] of var int: steps = sber_steps_to_first(xs, moved);
    } in
    forall (i in nodes) (xs[i] in nodes /\ (xs[i] = i \/ steps[i] < length(xs))) /\
    forall (i, j in nodes where i < j) (xs[i] != xs[j])
  endif;

predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  b <-> sber_holds_subcircuit(xs);

predicate fzn_subcircuit_imp(array [int] of var int: xs, var bool: b) =
  if sber_may_half_reify(b) then
    sber_subcircuit([if b then xs[i] else i endif | i in index_set(xs)], sber_first(xs))
  else
    fzn_subcircuit_reif(xs, b)
  endif;

% For each node, the steps from it to the first node that is marked, or the number of nodes if it never gets there.
function array [int] of var int: sber_steps_to_first(array [int] of var int: xs, array [int] of var bool: marked)
  :: promise_total =
  let {
    array [int] of var bool: seen = sber_seen(marked);
    array [index_set(xs)] of var 0..length(xs): steps;
    constraint forall (i in index_set(xs)) (
      let { int: place = i - sber_first(xs) + 1 } in
      steps[i] = if marked[place] /\ not seen[place - 1] then 0
                 else min(length(xs), steps[sber_within(xs[i], index_set(xs))] + 1) endif
    );
  } in steps;
