predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: z) =
  let { var int: best = min(xs) } in
  z in index_set(xs) /\ forall (i in index_set(xs)) ((z = i -> xs[i] <= best) /\ (z > i -> xs[i] > best));
