% End variables, a variable for each limited wait, and a calendar by days: what is away on a day is a task of one day.
include "cumulative.mzn";
int: n; int: m; int: leaves; int: links; int: horizon;
array[1..n] of int: time;
array[1..m, 1..n] of int: need;
array[1..m] of int: capacity;
array[1..n] of set of 1..n: after;
array[1..m, 1..leaves] of int: leave_start;
array[1..m, 1..leaves] of int: leave_time;
array[1..m, 1..leaves] of int: away;
array[1..links, 1..3] of int: link;  % a task, a later one, and the longest wait between them
int: last = horizon + max(time);
array[1..m, 0..last] of int: absent = array2d(1..m, 0..last,
    [sum(l in 1..leaves where t - leave_start[r, l] in 0..leave_time[r, l] - 1)(away[r, l]) | r in 1..m, t in 0..last]);
array[1..n] of var 0..horizon: start;
array[1..n] of var 0..last: end;
array[1..links] of var -last..last: wait;
var 0..last: makespan;
constraint forall(i in 1..n)(end[i] = start[i] + time[i] /\ end[i] <= makespan);
constraint forall(i in 1..n, j in after[i])(end[j] <= start[i]);
constraint forall(k in 1..links)(wait[k] = start[link[k, 2]] - end[link[k, 1]] /\ wait[k] <= link[k, 3]);
constraint forall(r in 1..m)(let {array[int] of int: days = [t | t in 0..last where absent[r, t] > 0]} in
    cumulative(start ++ days, time ++ [1 | _ in days], need[r, ..] ++ [absent[r, t] | t in days], capacity[r]));
solve minimize makespan;
