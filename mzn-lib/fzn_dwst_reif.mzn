include "sber_graphs.mzn";

predicate fzn_dwst_reif(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, var int: root,
  array [int] of var bool: es, var int: weight_bound, var bool: b
) =
  b <-> (sber_holds_dtree(from, to, root, [true | n in 1..N], es) /\ sber_weight(w, es) = weight_bound);

predicate fzn_dwst_imp(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, var int: root,
  array [int] of var bool: es, var int: weight_bound, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> (sber_holds_dtree(from, to, root, [true | n in 1..N], es) /\ sber_weight(w, es) = weight_bound)
  else
    fzn_dwst_reif(N, E, from, to, w, root, es, weight_bound, b)
  endif;
