% Successors, with an implication for each arc. A courier has one node at the depot, where the route before also ends.
include "circuit.mzn";
int: n; int: m; int: capacity; int: day;
set of int: NODE = 1..2 * n + 2 * m;
array[NODE] of int: demand;
array[NODE] of int: service;
array[NODE] of int: opens;
array[NODE] of int: closes;
array[NODE, NODE] of int: distance;
set of int: STOP = 1..2 * n;
set of int: DEPOT = 2 * n + 1..2 * n + m;
set of int: PLACE = STOP union DEPOT;
array[PLACE] of var PLACE: next;
array[PLACE] of var 1..m: courier;
array[PLACE] of var 0..capacity: aboard;  % on leaving
array[PLACE] of var 0..day: start;
constraint circuit(next);
constraint forall(d in DEPOT)(courier[d] = d - 2 * n /\ aboard[d] = 0 /\ start[d] = 0);
constraint forall(i in STOP)(start[i] in opens[i]..closes[i]);
constraint forall(i in PLACE, j in STOP where i != j)(
    if opens[i] + service[i] + distance[i, j] > closes[j] then next[i] != j
    else next[i] = j -> courier[j] = courier[i] /\ aboard[j] = aboard[i] + demand[j]
                        /\ start[i] + service[i] + distance[i, j] <= start[j]
    endif);
constraint forall(i in STOP)(next[i] in DEPOT -> start[i] + service[i] + distance[i, min(DEPOT)] <= day);
constraint forall(r in 1..n)(courier[r] = courier[n + r] /\ start[r] + service[r] <= start[n + r]);
solve minimize sum(i in PLACE)(distance[i, next[i]]);
