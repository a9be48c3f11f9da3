% The resource-constrained project, for the data in the folder rcpsp of minizinc-benchmarks.
include "cumulative.mzn";
int: n_res; int: n_tasks;
array[1..n_res] of int: rc;
array[1..n_tasks] of int: d;
array[1..n_res, 1..n_tasks] of int: rr;
array[1..n_tasks] of set of int: suc;
array[1..n_tasks] of var 0..sum(d): start;
constraint forall(i in 1..n_tasks, j in suc[i])(start[i] + d[i] <= start[j]);
constraint forall(r in 1..n_res)(cumulative(start, d, rr[r, ..], rc[r]));
solve minimize max(i in 1..n_tasks)(start[i] + d[i]);
