predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: idx) =
  let { var bool: found = exists (x in xs) (not x) } in
  idx in index_set(xs) /\ forall (i in index_set(xs)) ((idx = i /\ found -> not xs[i]) /\ (idx > i -> found /\ xs[i]));
