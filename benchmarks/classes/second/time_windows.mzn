% The shortest tour from place 1 that meets every window, by the place after each.
include "circuit.mzn";
int: n;
array[1..n, 1..n] of int: distance;
array[1..n] of int: opens;
array[1..n] of int: closes;
array[1..n] of var 1..n: next;
array[1..n] of var 0..max(closes): arrival;
constraint circuit(next) /\ arrival[1] = 0;
constraint forall(i in 2..n)(opens[i] <= arrival[i] /\ arrival[i] <= closes[i]);
constraint forall(i in 1..n)(next[i] != 1 -> arrival[next[i]] >= arrival[i] + distance[i, next[i]]);
solve minimize sum(i in 1..n)(distance[i, next[i]]);
