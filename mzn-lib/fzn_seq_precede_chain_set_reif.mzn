include "sber_sequences.mzn";

predicate fzn_seq_precede_chain_set_reif(array [int] of var set of int: xs, var bool: b) =
  b <-> sber_holds_no_leap([max([0] ++ [e * (e in x) | e in ub(x)]) | x in xs]);

predicate fzn_seq_precede_chain_set_imp(array [int] of var set of int: xs, var bool: b) =
  if sber_may_half_reify(b) then
    b -> sber_holds_no_leap([max([0] ++ [e * (e in x) | e in ub(x)]) | x in xs])
  else
    fzn_seq_precede_chain_set_reif(xs, b)
  endif;
