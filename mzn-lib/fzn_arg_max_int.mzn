% Comparisons with the maximum itself. The standard decomposition scales every value, and so converges slowly.
predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: z) =
  let { var int: best = max(xs) } in
  z in index_set(xs) /\ forall (i in index_set(xs)) ((z = i -> xs[i] >= best) /\ (z > i -> xs[i] < best));
