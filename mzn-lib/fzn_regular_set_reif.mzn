include "sber_automata.mzn";

predicate fzn_regular_set_reif(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  b <-> (sber_states(xs, S, array1d(d), q0)[length(xs)] in F);

predicate fzn_regular_set_imp(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> (sber_states(xs, S, array1d(d), q0)[length(xs)] in F)
  else
    fzn_regular_set_reif(xs, Q, S, d, q0, F, b)
  endif;

% MiniZinc expects this file to define the older name too.
predicate fzn_regular_reif(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  fzn_regular_set_reif(xs, Q, S, d, q0, F, b);

predicate fzn_regular_imp(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  fzn_regular_set_imp(xs, Q, S, d, q0, F, b);
