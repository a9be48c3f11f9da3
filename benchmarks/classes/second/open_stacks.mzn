% The fewest customers that wait at once, by the position of each product.
include "all_different.mzn";
int: n; int: customers;
array[1..customers, 1..n] of 0..1: orders;
array[1..n] of var 1..n: position;
array[1..customers] of var 1..n: first = [min(p in 1..n where orders[c, p] = 1)(position[p]) | c in 1..customers];
array[1..customers] of var 1..n: last = [max(p in 1..n where orders[c, p] = 1)(position[p]) | c in 1..customers];
var 0..customers: stacks;
constraint all_different(position);
constraint forall(k in 1..n)(sum(c in 1..customers)(first[c] <= k /\ k <= last[c]) <= stacks);
solve minimize stacks;
