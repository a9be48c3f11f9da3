% Vehicles of one capacity, by the node before each. The nodes after n are copies of the depot.
include "circuit.mzn";
int: n; int: m; int: capacity;
array[1..n] of int: demand;
array[1..n + m, 1..n + m] of int: distance;
array[1..n + m] of var 1..n + m: previous;
array[1..n + m] of var 0..capacity: load;
constraint circuit(previous);
constraint forall(i in n + 1..n + m)(load[i] = 0);
constraint forall(j in 1..n)(load[j] >= load[previous[j]] + demand[j]);
solve minimize sum(j in 1..n + m)(distance[previous[j], j]);
