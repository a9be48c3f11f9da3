% The project, by the ends of its tasks.
include "cumulative.mzn";
int: n; int: m;
array[1..n] of int: time;
array[1..m, 1..n] of int: need;
array[1..m] of int: capacity;
array[1..n] of set of 1..n: after;
array[1..n] of var 0..sum(time): end;
var 0..sum(time): finish;
constraint forall(i in 1..n)(time[i] <= end[i] /\ end[i] <= finish);
constraint forall(i in 1..n, j in after[i])(end[j] <= end[i] - time[i]);
constraint forall(r in 1..m)(cumulative([end[i] - time[i] | i in 1..n], time, need[r, ..], capacity[r]));
solve minimize finish;
