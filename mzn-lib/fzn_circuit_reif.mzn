include "fzn_subcircuit_reif.mzn";

predicate fzn_circuit_reif(array [int] of var int: xs, var bool: b) =
  b <-> (forall (i in index_set(xs)) (xs[i] != i) /\ sber_holds_subcircuit(xs));

% While b is false, the nodes in their order stand in for the tour.
predicate fzn_circuit_imp(array [int] of var int: xs, var bool: b) =
  if not sber_may_half_reify(b) then
    fzn_circuit_reif(xs, b)
  elseif length(xs) = 1 then not b else
    sber_circuit([if b then xs[i] else sber_next(index_set(xs), i) endif | i in index_set(xs)], sber_first(xs))
  endif;
