predicate fzn_maximum_arg_bool(array [int] of var bool: xs, var int: idx) =
  let { var bool: found = exists(xs) } in
  idx in index_set(xs) /\ forall (i in index_set(xs)) ((idx = i /\ found -> xs[i]) /\ (idx > i -> found /\ not xs[i]));
