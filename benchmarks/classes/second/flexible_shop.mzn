% The flexible job shop, with an optional task for each machine that a step may run on.
include "globals.mzn";
int: n; int: steps; int: m;
array[1..n, 1..steps, 1..m] of int: time;
int: horizon = sum(j in 1..n, k in 1..steps)(max(time[j, k, ..]));
array[1..n, 1..steps] of var 0..horizon: start;
array[1..n, 1..steps] of var 0..max(time): length;
array[1..n, 1..steps, 1..m] of var opt 0..horizon: start_on;
var 0..horizon: finish;
constraint forall(j in 1..n, k in 1..steps, r in 1..m where time[j, k, r] = 0)(absent(start_on[j, k, r]));
constraint forall(j in 1..n, k in 1..steps)(
  alternative(start[j, k], length[j, k], [start_on[j, k, r] | r in 1..m where time[j, k, r] > 0],
              [time[j, k, r] | r in 1..m where time[j, k, r] > 0]));
constraint forall(j in 1..n, k in 2..steps)(start[j, k - 1] + length[j, k - 1] <= start[j, k]);
constraint forall(j in 1..n)(start[j, steps] + length[j, steps] <= finish);
constraint forall(r in 1..m)(disjunctive([start_on[j, k, r] | j in 1..n, k in 1..steps where time[j, k, r] > 0],
                                         [time[j, k, r] | j in 1..n, k in 1..steps where time[j, k, r] > 0]));
solve minimize finish;
