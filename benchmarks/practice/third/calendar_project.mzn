% As RCPSP/max: lags from start to start, which may be negative, and a sink. Each leave is one more activity, pinned down.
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
int: sink = n + m * leaves + 1;
set of int: ACTIVITY = 1..sink;
array[ACTIVITY] of int: duration = time ++ array1d(leave_time) ++ [0];
array[1..m, ACTIVITY] of int: use = array2d(1..m, ACTIVITY,
    [u | r in 1..m, u in need[r, ..] ++ [away[q, l] * (q = r) | q in 1..m, l in 1..leaves] ++ [0]]);
array[ACTIVITY] of var 0..horizon + max(time): start;
predicate lag(ACTIVITY: a, ACTIVITY: b, int: least) = start[b] - start[a] >= least;
constraint forall(r in 1..m, l in 1..leaves)(start[n + (r - 1) * leaves + l] = leave_start[r, l]);
constraint forall(i in 1..n)(start[i] <= horizon /\ forall(j in after[i])(lag(j, i, time[j])));
constraint forall(i in (1..n) diff array_union(after))(lag(i, sink, time[i]));
constraint forall(k in 1..links)(lag(link[k, 2], link[k, 1], -time[link[k, 1]] - link[k, 3]));
constraint forall(r in 1..m)(let {set of ACTIVITY: users = {a | a in ACTIVITY where use[r, a] > 0}} in
    cumulative([start[a] | a in users], [duration[a] | a in users], [use[r, a] | a in users], capacity[r]));
solve minimize start[sink];
