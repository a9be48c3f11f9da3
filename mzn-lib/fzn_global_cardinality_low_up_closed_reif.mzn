include "global_cardinality.mzn";
include "global_cardinality_low_up.mzn";

predicate sber_holds_global_cardinality_low_up_closed(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound
) =
  forall (x in xs) (x in array2set(cover)) /\ global_cardinality(xs, cover, lower_bound, upper_bound) /\
  length(xs) <= sum (upper_bound) /\ (card(array2set(cover)) < length(cover) \/ sum (lower_bound) <= length(xs));

predicate fzn_global_cardinality_low_up_closed_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound, var bool: b
) =
  b <-> sber_holds_global_cardinality_low_up_closed(xs, cover, lower_bound, upper_bound);
