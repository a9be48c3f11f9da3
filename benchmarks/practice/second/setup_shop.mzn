% A circuit for each machine, through an idle node and the operations that it runs. Set-ups lie between neighbours.
include "subcircuit.mzn";
int: n; int: steps; int: m; int: families;
set of int: OP = 1..n * steps;  % job by job
array[OP, 1..m] of int: time;  % 0 if it cannot run there
array[OP] of 1..families: family;
array[1..families, 1..families] of int: setup;
int: horizon = sum(o in OP)(max(time[o, ..]) + max(setup));
array[OP] of var 0..horizon: start;
array[OP] of var 0..horizon: end;
array[OP, 1..m] of var bool: on;
var 0..horizon: makespan;
constraint forall(o in OP, r in 1..m where time[o, r] = 0)(not on[o, r]);
constraint forall(o in OP)(sum(on[o, ..]) = 1 /\ end[o] = start[o] + sum(r in 1..m)(time[o, r] * on[o, r]));
constraint forall(o in OP)(end[o] <= if o mod steps = 0 then makespan else start[o + 1] endif);
constraint forall(r in 1..m)(let {
    array[int] of OP: op = [o | o in OP where time[o, r] > 0];
    int: idle = length(op) + 1;
    array[1..idle] of var 1..idle: next;
} in subcircuit(next)
    /\ forall(a in index_set(op))((on[op[a], r] <-> next[a] != a) /\ (on[op[a], r] -> next[idle] != idle))
    /\ forall(a, b in index_set(op) where a != b)(
        next[a] = b -> end[op[a]] + setup[family[op[a]], family[op[b]]] <= start[op[b]]));
solve minimize makespan;
