% An element, so that the integers determine the result.
predicate fzn_if_then_else_var_float(array [int] of var bool: c, array [int] of var float: x, var float: y) =
  let { var index_set(c): first } in
  forall (i in index_set(c)) (first = i <-> c[i] /\ forall (j in index_set(c) where j < i) (not c[j])) /\ y = x[first];
