% The job shop, with a disjunction for each pair of steps on one machine.
int: n; int: m;
array[1..n, 1..m] of 1..m: machine;
array[1..n, 1..m] of int: time;
array[1..n, 1..m] of var 0..sum(time): start;
var 0..sum(time): finish;
constraint forall(j in 1..n, k in 2..m)(start[j, k - 1] + time[j, k - 1] <= start[j, k]);
constraint forall(j in 1..n)(start[j, m] + time[j, m] <= finish);
constraint forall(i, j in 1..n where i < j, k, l in 1..m where machine[i, k] = machine[j, l])(
  start[i, k] + time[i, k] <= start[j, l] \/ start[j, l] + time[j, l] <= start[i, k]);
solve minimize finish;
