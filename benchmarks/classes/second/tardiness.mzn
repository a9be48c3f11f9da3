% One machine, with a disjunction for each pair of jobs. Least weighted lateness.
int: n;
array[1..n] of int: time;
array[1..n] of int: due;
array[1..n] of int: weight;
array[1..n] of var 0..sum(time): start;
array[1..n] of var 0..2 * sum(time): late;
constraint forall(i, j in 1..n where i < j)(start[i] + time[i] <= start[j] \/ start[j] + time[j] <= start[i]);
constraint forall(i in 1..n)(late[i] >= start[i] + time[i] - due[i]);
solve minimize sum(i in 1..n)(weight[i] * late[i]);
