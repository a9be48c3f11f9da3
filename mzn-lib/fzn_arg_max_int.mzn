% Comparisons with the maximum itself. The standard decomposition scales every value, and so converges slowly.
predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  let { var int: best = max(xs) } in
  idx in index_set(xs) /\ forall (i in index_set(xs)) ((idx = i -> xs[i] >= best) /\ (idx > i -> xs[i] < best));
