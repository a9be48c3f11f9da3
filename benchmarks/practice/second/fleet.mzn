% A subcircuit for each lorry through one depot, and a 0/1 matrix of who serves whom.
include "subcircuit.mzn";
int: n; int: m;
array[1..n] of int: demand;
array[1..n] of int: fee;
array[1..m] of int: capacity;
array[1..m] of int: hire;
array[1..m] of int: rate;
array[1..n + m, 1..n + m] of int: distance;
int: depot = n + 1;
set of int: PLACE = 1..depot;
array[1..m, PLACE] of var PLACE: next;
array[1..m, 1..n] of var 0..1: serves;
array[1..m] of var 0..1: hired;
array[1..n] of var 0..1: sent_on;  % to the carrier
constraint forall(v in 1..m)(subcircuit(next[v, ..]));
constraint forall(v in 1..m, i in 1..n)(serves[v, i] = 1 <-> next[v, i] != i);
constraint forall(v in 1..m)(hired[v] = 1 <-> next[v, depot] != depot);
constraint forall(i in 1..n)(sum(serves[.., i]) + sent_on[i] = 1);
constraint forall(v in 1..m)(sum(i in 1..n)(demand[i] * serves[v, i]) <= capacity[v] * hired[v]);
array[1..m] of var int: driven = [sum(i in PLACE)(distance[i, next[v, i]]) | v in 1..m];
solve minimize sum(v in 1..m)(hire[v] * hired[v] + rate[v] * driven[v]) + sum(i in 1..n)(fee[i] * sent_on[i]);
