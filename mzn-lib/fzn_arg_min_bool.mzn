predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: z) =
  let { var bool: found = not forall(xs) } in
  z in index_set(xs) /\ forall (i in index_set(xs)) ((z = i /\ found -> not xs[i]) /\ (z > i -> found /\ xs[i]));
