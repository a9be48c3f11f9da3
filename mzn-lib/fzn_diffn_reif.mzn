include "sber_tasks.mzn";

predicate fzn_diffn_reif(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy,
  var bool: b
) =
  b <-> sber_holds_boxes(2, sber_pairs(x, y), sber_pairs(dx, dy), true);

predicate fzn_diffn_imp(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy,
  var bool: b
) =
  if sber_may_half_reify(b) then
    b -> sber_holds_boxes(2, sber_pairs(x, y), sber_pairs(dx, dy), true)
  else
    fzn_diffn_reif(x, y, dx, dy, b)
  endif;
