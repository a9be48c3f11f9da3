% Under -O3, MiniZinc 2.6 first compiles with Gecode's file in place of this one, so no other file may rely on it.
include "sber.mzn";
include "sber_empty_arrays.mzn";

% Set variables become Booleans.
include "nosets.mzn";

% Half reification, where the other half would cost a propagator. A reified comparison with a constant costs nothing.
predicate int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b) =
  if sber_may_half_reify(b) then sber_int_lin_eq_imp(as, xs, y, b) else int_lin_eq_reif(as, xs, y, b) endif;

predicate int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b) =
  if sber_may_half_reify(b) then sber_int_lin_ne_imp(as, xs, y, b) else int_lin_ne_reif(as, xs, y, b) endif;

predicate int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b) =
  if sber_may_half_reify(b) then sber_int_lin_le_imp(as, xs, y, b) else int_lin_le_reif(as, xs, y, b) endif;

predicate set_in_imp(var int: x, set of int: s, var bool: b) =
  if sber_may_half_reify(b) then sber_set_in_imp(x, s, b) else set_in_reif(x, s, b) endif;
