include "sber_graphs.mzn";

predicate fzn_bounded_path_reif(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, var int: source,
  var int: sink, array [int] of var bool: ns, array [int] of var bool: es, var int: weight_bound, var bool: b
) =
  b <-> (sber_holds_path(from, to, source, sink, ns, es) /\ sber_weight(w, es) = weight_bound);

predicate fzn_bounded_path_imp(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w, var int: source,
  var int: sink, array [int] of var bool: ns, array [int] of var bool: es, var int: weight_bound, var bool: b
) =
  if sber_may_half_reify(b) then
    b -> (sber_holds_path(from, to, source, sink, ns, es) /\ sber_weight(w, es) = weight_bound)
  else
    fzn_bounded_path_reif(N, E, from, to, w, source, sink, ns, es, weight_bound, b)
  endif;
