% Times are indexed by machine, which is a resource of capacity 1. A job's deviation is split into early and late.
include "cumulative.mzn";
int: n; int: m;
array[1..n, 1..m] of 1..m: machine;
array[1..n, 1..m] of int: time;
array[1..n] of int: release;
array[1..n] of int: due;
array[1..n] of int: weight;
int: horizon = max(release) + sum(time);
array[1..m, 1..n] of int: length = array2d(1..m, 1..n,
    [time[j, k] | r in 1..m, j in 1..n, k in 1..m where machine[j, k] = r]);
array[1..m, 1..n] of var 0..horizon: start;
array[1..n] of var 0..horizon: completion;
array[1..n] of var 0..max(due): early;
array[1..n] of var 0..horizon: late;
var int: cost;
constraint forall(r in 1..m)(cumulative(start[r, ..], length[r, ..], [1 | _ in 1..n], 1));
constraint forall(j in 1..n)(
    start[machine[j, 1], j] >= release[j]
    /\ forall(k in 1..m - 1)(start[machine[j, k + 1], j] - start[machine[j, k], j] >= time[j, k])
    /\ completion[j] = start[machine[j, m], j] + time[j, m]
    /\ completion[j] + early[j] - late[j] = due[j]);
constraint cost = sum(j in 1..n)(weight[j] * late[j]);
solve minimize cost;
