include "count.mzn";

predicate sber_holds_global_cardinality(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count
) =
  forall (i in index_set(cover)) (count(xs, cover[i], count[i])) /\
  if card(array2set(cover)) = length(cover) then sum (count) <= length(xs) endif;

predicate fzn_global_cardinality_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count, var bool: b
) =
  b <-> sber_holds_global_cardinality(xs, cover, count);
