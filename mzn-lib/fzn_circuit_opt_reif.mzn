include "sber.mzn";
include "subcircuit.mzn";

predicate sber_holds_circuit_opt(array [int] of var opt int: xs) =
  subcircuit(array1d(index_set(xs), [sber_or(xs[i], i) | i in index_set(xs)])) /\
  forall (i in index_set(xs)) (occurs(xs[i]) -> sber_value(xs[i]) != i);

predicate fzn_circuit_opt_reif(array [int] of var opt int: xs, var bool: b) =
  b <-> sber_holds_circuit_opt(xs);
