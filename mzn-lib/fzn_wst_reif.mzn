include "sber_graphs.mzn";

predicate fzn_wst_reif(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, array [int] of var bool: es,
  var int: weight_bound, var bool: b
) =
  b <-> (sber_holds_tree(from, to, [true | n in 1..N], es) /\ sber_weight(w, es) = weight_bound);

predicate fzn_wst_imp(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, array [int] of var bool: es,
  var int: weight_bound, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> (sber_holds_tree(from, to, [true | n in 1..N], es) /\ sber_weight(w, es) = weight_bound)
  else
    fzn_wst_reif(N, E, from, to, w, es, weight_bound, b)
  endif;
