% Jobs with set-up times, by the job after each. Node n + 1 is the idle machine.
include "circuit.mzn";
int: n;
array[1..n] of int: time;
array[1..n] of int: weight;
array[1..n, 1..n] of int: setup;
array[1..n + 1] of var 1..n + 1: next;
array[1..n] of var 0..sum(time) + n * max(setup): finish;
constraint circuit(next);
constraint forall(j in 1..n)(finish[j] >= time[j]);
constraint forall(i, j in 1..n where i != j)(next[i] = j -> finish[j] >= finish[i] + setup[i, j] + time[j]);
solve minimize sum(j in 1..n)(weight[j] * finish[j]);
