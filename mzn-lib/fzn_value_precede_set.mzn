include "sber_sequences.mzn";

predicate fzn_value_precede_set(int: before, int: after, array [int] of var set of int: xs) =
  sber_holds_first([before in x /\ not (after in x) | x in xs], [after in x /\ not (before in x) | x in xs]);
