% A subcircuit for each courier, in which the stops of the others are loops. There is one depot.
include "subcircuit.mzn";
int: n; int: m; int: capacity; int: day;
set of int: NODE = 1..2 * n + 2 * m;
array[NODE] of int: demand;
array[NODE] of int: service;
array[NODE] of int: opens;
array[NODE] of int: closes;
array[NODE, NODE] of int: distance;
int: depot = 2 * n + 1;
set of int: STOP = 1..2 * n;
set of int: PLACE = 1..depot;
array[1..m, PLACE] of var PLACE: next;
array[1..n] of var 1..m: courier;  % of each parcel
array[PLACE] of var 0..capacity: load;  % on arrival
array[PLACE] of var 0..day: start;  % at the depot, when all are back
constraint forall(v in 1..m)(subcircuit(next[v, ..]));
constraint forall(v in 1..m, r in 1..n, i in {r, n + r})(next[v, i] != i <-> courier[r] = v);
constraint forall(r in 1..n)(next[courier[r], depot] != depot /\ start[r] < start[n + r]);
constraint forall(i in STOP)(start[i] in opens[i]..closes[i]);
constraint forall(v in 1..m)(load[next[v, depot]] = 0 /\ start[next[v, depot]] >= distance[depot, next[v, depot]]);
constraint forall(v in 1..m, i in STOP)(
    next[v, i] != i -> load[next[v, i]] = load[i] + demand[i]
                       /\ start[next[v, i]] >= start[i] + service[i] + distance[i, next[v, i]]);
solve minimize sum(v in 1..m, i in PLACE)(distance[i, next[v, i]]);
