% End variables, a disjunction for each pair of operations on a machine, and a slack variable for each job's tardiness.
int: n; int: m;
array[1..n, 1..m] of 1..m: machine;
array[1..n, 1..m] of int: time;
array[1..n] of int: release;
array[1..n] of int: due;
array[1..n] of int: weight;
int: horizon = max(release) + sum(time);
array[1..n, 1..m] of var 0..horizon: start;
array[1..n, 1..m] of var 0..horizon: end;
array[1..n] of var 0..horizon: tardiness;
constraint forall(j in 1..n, k in 1..m)(end[j, k] = start[j, k] + time[j, k]);
constraint forall(j in 1..n, k in 1..m)(start[j, k] >= if k = 1 then release[j] else end[j, k - 1] endif);
constraint forall(i, j in 1..n where i < j, k, l in 1..m where machine[i, k] = machine[j, l])(
    end[i, k] <= start[j, l] \/ end[j, l] <= start[i, k]);
constraint forall(j in 1..n)(end[j, m] <= due[j] + tardiness[j]);
solve minimize sum(j in 1..n)(weight[j] * tardiness[j]);
