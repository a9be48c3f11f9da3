include "fzn_circuit_opt_reif.mzn";

predicate fzn_circuit_opt(array [int] of var opt int: xs) =
  sber_holds_circuit_opt(xs);
