include "sber_automata.mzn";

predicate fzn_regular_nfa_reif(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of set of int: d, int: q0, set of int: F, var bool: b
) =
  b <-> sber_holds_nfa(xs, Q, 1..S, array1d(d), q0, F);

predicate fzn_regular_nfa_imp(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of set of int: d, int: q0, set of int: F, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_nfa(xs, Q, 1..S, array1d(d), q0, F)
  else
    fzn_regular_nfa_reif(xs, Q, S, d, q0, F, b)
  endif;
