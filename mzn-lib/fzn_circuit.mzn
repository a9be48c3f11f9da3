include "sber.mzn";

predicate fzn_circuit(array [int] of var int: xs) =
  sber_circuit(xs, sber_first(xs));
