% The search annotations of models that were written for Chuffed. sber.mzn has random_order.
include "sber.mzn";

annotation priority_search(array [int] of var int: x, array [int] of ann: search, ann: select, ann: explore);
annotation smallest_largest;
annotation largest_smallest;
annotation assume(array [int] of var bool: b);
