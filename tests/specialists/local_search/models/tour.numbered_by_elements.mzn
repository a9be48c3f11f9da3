include "globals.mzn";
int: n;
array[1..n, 1..n] of int: distance;
array[1..n] of var 1..n: next;
array[1..n] of var 1..n: o;
constraint all_different(next) /\ all_different(o) /\ o[1]=n /\ o[next[1]]=1;
constraint forall(i in 2..n)(o[next[i]]=o[i]+1);
solve minimize sum(i in 1..n)(distance[i,next[i]]);
