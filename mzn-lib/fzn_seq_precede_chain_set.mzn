include "sber_sequences.mzn";

predicate fzn_seq_precede_chain_set(array [int] of var set of int: xs) =
  sber_holds_no_leap([max([0] ++ [e * (e in x) | e in ub(x)]) | x in xs]);
