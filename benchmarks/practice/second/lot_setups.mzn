% Lot sizes by running totals: what has been made so far, against what has been asked for. No set-up is a variable.
int: n; int: periods; int: capacity; int: most_overtime; int: overtime_cost;
array[1..n, 1..periods] of int: demand;
array[1..n] of int: setup_cost;
array[1..n] of int: setup_time;
array[1..n] of int: storage;
array[1..n] of int: delay;
array[1..n, 1..periods] of var 0..capacity + most_overtime: made;
array[1..n, 1..periods] of var int: level = array2d(1..n, 1..periods,
    [sum(u in 1..t)(made[i, u] - demand[i, u]) | i in 1..n, t in 1..periods]);
array[1..periods] of var int: used = [sum(i in 1..n)(made[i, t] + setup_time[i] * (made[i, t] > 0)) | t in 1..periods];
constraint forall(i in 1..n)(level[i, periods] >= 0);
constraint forall(t in 1..periods)(used[t] <= capacity + most_overtime);
solve minimize sum(i in 1..n, t in 1..periods)(
    setup_cost[i] * (made[i, t] > 0) + storage[i] * max(0, level[i, t]) + delay[i] * max(0, -level[i, t]))
    + overtime_cost * sum(t in 1..periods)(max(0, used[t] - capacity));
