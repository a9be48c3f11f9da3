include "sber.mzn";

predicate fzn_if_then_else_int(array [int] of var bool: c, array [int] of int: x, var int: y) =
  let { array [int] of var bool: conditions = array1d(c) } in
  array_int_element(
    if length(c) = 2 then 2 - bool2int(conditions[1]) else sber_branch_taken(conditions) endif, array1d(x), y
  );
