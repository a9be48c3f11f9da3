% The fewest stations, with the loads of bin_packing_load and a variable for their number.
include "bin_packing_load.mzn";
int: n; int: cycle;
array[1..n] of int: time;
array[1..n] of set of 1..n: after;
array[1..n] of var 1..n: station;
array[1..n] of var 0..cycle: load;
var 1..n: stations;
constraint forall(i in 1..n, j in after[i])(station[j] <= station[i]);
constraint bin_packing_load(load, station, time);
constraint forall(i in 1..n)(station[i] <= stations);
solve minimize stations;
