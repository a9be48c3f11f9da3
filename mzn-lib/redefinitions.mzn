include "sber.mzn";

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

% The branch that an if-then-else takes. Its last condition is always true.
function var int: sber_branch_taken(array [int] of var bool: c) :: promise_total =
  let {
    var index_set(c): first :: var_is_introduced;
    constraint forall (i in 1..length(c) - 1) ((c[i] -> first <= i) /\ (first = i -> c[i]));
  } in first;

annotation random_order;
annotation relax_and_reconstruct(array [int] of var int: x, int: percentage, array [int] of int: y);
