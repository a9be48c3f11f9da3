% A single round robin with few breaks, in which each game has a cost for each week.
include "all_different.mzn";
int: n = 12;
set of int: TEAM = 1..n; set of int: WEEK = 1..n - 1;
array[TEAM, WEEK] of var TEAM: opponent;
array[TEAM, WEEK] of var bool: home;
constraint forall(t in TEAM, w in WEEK)(
    opponent[t, w] != t /\ opponent[opponent[t, w], w] = t /\ home[opponent[t, w], w] != home[t, w]);
constraint forall(t in TEAM)(all_different(opponent[t, ..]));
constraint forall(w in WEEK)(all_different(opponent[.., w]));
solve minimize 5 * sum(t in TEAM, w in 2..n - 1)(home[t, w] = home[t, w - 1])
             + sum(t in TEAM, w in WEEK)([(t * o + 3 * w * (t + o)) mod 5 | o in TEAM][opponent[t, w]]);
