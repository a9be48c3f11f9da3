% Successors, with an implication for each arc, and a start and an end for each job. Node n + r opens line r.
include "circuit.mzn";
int: n; int: m;
array[1..n, 1..m] of int: time;
array[1..n + m, 1..n] of int: changeover;  % row n + r is for the first job of line r
int: horizon = sum(j in 1..n)(max(time[j, ..]) + max(changeover[.., j]));
set of int: NODE = 1..n + m;
array[NODE] of var NODE: next;
array[NODE] of var 1..m: line;
array[1..n] of var 0..horizon: start;
array[NODE] of var 0..horizon: end;
constraint circuit(next);
constraint forall(r in 1..m)(line[n + r] = r /\ end[n + r] = 0);
constraint forall(j in 1..n)(end[j] = start[j] + time[j, line[j]]);
constraint forall(i in NODE, j in 1..n where i != j)(
    next[i] = j -> line[j] = line[i] /\ start[j] >= end[i] + changeover[i, j]);
solve minimize max(end);
