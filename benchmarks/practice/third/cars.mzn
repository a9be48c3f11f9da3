% A permutation of the single cars, with the set of cars that need each option, and a counter for the length of a paint run.
include "all_different.mzn";
int: n; int: kinds; int: options; int: run;
array[1..kinds] of int: ordered;
array[1..kinds] of int: paint;
array[1..options, 1..kinds] of 0..1: has;
array[1..options] of int: most;
array[1..options] of int: window;
array[1..n] of 1..kinds: kind = [k | k in 1..kinds, _ in 1..ordered[k]];
array[1..n] of var 1..n: car;
array[1..n] of var int: colour = [[paint[k] | k in kind][car[p]] | p in 1..n];
array[1..n, 1..options] of var bool: needs = array2d(1..n, 1..options,
    [car[p] in {c | c in 1..n where has[o, kind[c]] = 1} | p in 1..n, o in 1..options]);
array[1..n] of var 1..run: streak;
constraint all_different(car);
constraint streak[1] = 1;
constraint forall(p in 2..n)(streak[p] = if colour[p] = colour[p - 1] then streak[p - 1] + 1 else 1 endif);
solve minimize 10 * sum(o in 1..options, p in window[o]..n)(max(count(needs[p - window[o] + 1..p, o]), most[o]) - most[o])
             + 3 * count(p in 2..n)(streak[p] = 1);
