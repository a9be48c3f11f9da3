% Each machine is a resource with demands of 0 and 1. Operations of different families also keep a set-up apart.
include "cumulative.mzn";
int: n; int: steps; int: m; int: families;
set of int: OP = 1..n * steps;  % job by job
array[OP, 1..m] of int: time;  % 0 if it cannot run there
array[OP] of 1..families: family;
array[1..families, 1..families] of int: setup;
int: horizon = sum(o in OP)(max(time[o, ..]) + max(setup));
array[1..m] of set of OP: able = [{o | o in OP where time[o, r] > 0} | r in 1..m];
array[OP] of var 0..horizon: start;
array[OP, 1..m] of var 0..1: on;
array[OP] of var int: duration = [sum(r in 1..m)(time[o, r] * on[o, r]) | o in OP];
constraint forall(o in OP, r in 1..m where time[o, r] = 0)(on[o, r] = 0);
constraint forall(o in OP)(sum(on[o, ..]) = 1);
constraint forall(o in OP where o mod steps != 0)(start[o] + duration[o] <= start[o + 1]);
constraint forall(r in 1..m)(
    cumulative([start[o] | o in able[r]], [time[o, r] | o in able[r]], [on[o, r] | o in able[r]], 1));
constraint forall(r in 1..m, a, b in able[r] where a < b /\ family[a] != family[b])(
    on[a, r] = 1 /\ on[b, r] = 1 -> start[a] + time[a, r] + setup[family[a], family[b]] <= start[b]
                                 \/ start[b] + time[b, r] + setup[family[b], family[a]] <= start[a]);
solve minimize max(j in 1..n)(start[j * steps] + duration[j * steps]);
