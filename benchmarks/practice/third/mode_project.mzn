% An optional task for each mode, of which one is the task itself.
include "globals.mzn";
int: n; int: m;
array[1..n, 1..3] of int: time;
array[1..m, 1..n, 1..3] of int: need;
array[1..m] of int: capacity;
array[1..2, 1..n, 1..3] of int: spend;
array[1..2] of int: budget;
array[1..n] of set of 1..n: after;
int: horizon = sum(i in 1..n)(max(time[i, ..]));
array[1..n] of var 0..horizon: start;
array[1..n] of var min(time)..max(time): duration;
array[1..n, 1..3] of var opt 0..horizon: option;
constraint forall(i in 1..n)(alternative(start[i], duration[i], option[i, ..], time[i, ..]));
constraint forall(i in 1..n, j in after[i])(start[j] + duration[j] <= start[i]);
constraint forall(r in 1..m)(cumulative(array1d(option), array1d(time), array1d(need[r, .., ..]), capacity[r]));
constraint forall(b in 1..2)(sum(i in 1..n, k in 1..3)(spend[b, i, k] * occurs(option[i, k])) <= budget[b]);
solve minimize max(i in 1..n)(start[i] + duration[i]);
