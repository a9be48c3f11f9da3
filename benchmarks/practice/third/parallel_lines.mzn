% A subcircuit for each line, through an idle node and its jobs, with a 0/1 matrix and a bound on every line's work.
include "subcircuit.mzn";
int: n; int: m;
array[1..n, 1..m] of int: time;
array[1..n + m, 1..n] of int: changeover;  % row n + r is for the first job of line r
int: horizon = sum(j in 1..n)(max(time[j, ..]) + max(changeover[.., j]));
int: idle = n + 1;
set of int: NODE = 1..idle;
array[1..m, NODE, NODE] of int: change = array3d(1..m, NODE, NODE,
    [if j = idle \/ j = i then 0 elseif i = idle then changeover[n + r, j] else changeover[i, j] endif
     | r in 1..m, i, j in NODE]);
array[1..m, NODE] of var NODE: next;
array[1..n, 1..m] of var 0..1: on;
var 0..horizon: makespan;
constraint forall(j in 1..n)(sum(on[j, ..]) = 1);
constraint forall(r in 1..m)(subcircuit(next[r, ..]));
constraint forall(j in 1..n, r in 1..m)(on[j, r] = (next[r, j] != j) /\ (on[j, r] = 1 -> next[r, idle] != idle));
constraint forall(r in 1..m)(
    sum(j in 1..n)(time[j, r] * on[j, r]) + sum(i in NODE)(change[r, i, next[r, i]]) <= makespan);
solve minimize makespan;
