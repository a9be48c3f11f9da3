include "sber_automata.mzn";

predicate fzn_regular_reif(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  b <-> (sber_states(xs, 1..S, array1d(d), q0)[length(xs)] in F);

predicate fzn_regular_imp(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> (sber_states(xs, 1..S, array1d(d), q0)[length(xs)] in F)
  else
    fzn_regular_reif(xs, Q, S, d, q0, F, b)
  endif;
