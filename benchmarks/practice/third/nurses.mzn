% Indexed by day first, with an automaton for the rest between shifts, cardinalities for the cover, and counters for the runs.
include "global_cardinality.mzn";
include "regular.mzn";
int: n; int: days;
set of int: NURSE = 1..n; set of int: DAY = 1..days; set of int: SHIFT = 1..3;
int: off = 4;
set of NURSE: senior;
array[DAY, SHIFT] of int: least;
array[DAY, SHIFT] of int: ideal;
array[NURSE] of int: contract;
array[NURSE] of int: longest;
array[NURSE, DAY, SHIFT] of 0..1: unwanted;
array[DAY, NURSE] of var 1..off: duty;
array[DAY, SHIFT] of var 0..n: cover;
array[0..days, NURSE] of var 0..days: run;
constraint forall(i in NURSE)(regular(duty[.., i], 3, off, [| 1, 2, 3, 1 | 0, 2, 3, 1 | 0, 0, 3, 1 |], 1, 1..3));
constraint forall(d in DAY)(global_cardinality(duty[d, ..], [1, 2, 3], cover[d, ..]));
constraint forall(d in DAY, s in SHIFT)(cover[d, s] >= least[d, s] /\ count(i in senior)(duty[d, i] = s) >= 1);
constraint forall(i in NURSE)(run[0, i] = 0 /\ forall(d in DAY)(run[d, i] = if duty[d, i] = off then 0 else run[d - 1, i] + 1 endif));
function var int: penalty(int: i) = let { array[DAY] of var bool: free = [duty[d, i] = off | d in DAY] } in
    20 * abs(days - count(free) - contract[i])
    + sum(d in DAY)(30 * (run[d, i] > longest[i]) + 10 * (unwanted[i, d, ..] ++ [0])[duty[d, i]])
    + 15 * count(d in 4..days)(count(duty[d - 3..d, i], 3) = 4)
    + 30 * count(d in 2..days - 1)(free[d - 1] = free[d + 1] /\ (free[d] xor free[d + 1]))
    + 30 * count(d in DAY where d mod 7 = 0)(free[d - 1] xor free[d])
    + 30 * max(0, count(d in DAY where d mod 7 = 0)(not (free[d - 1] /\ free[d])) - 2);
solve minimize sum(i in NURSE)(penalty(i)) + 30 * sum(d in DAY, s in SHIFT)(ideal[d, s] - min(cover[d, s], ideal[d, s]));
