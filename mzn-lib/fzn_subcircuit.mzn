include "sber.mzn";

predicate fzn_subcircuit(array [int] of var int: xs) =
  sber_subcircuit(xs, sber_first(xs));
