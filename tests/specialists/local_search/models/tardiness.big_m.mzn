include "globals.mzn";
int: n;
array[1..n] of int: time;
array[1..n] of int: weight;
array[1..n] of int: due;
array[1..n] of var 0..sum(time): s;
array[1..n,1..n] of var 0..1: y;
constraint forall(i,j in 1..n where i<j)(s[i]+time[i]<=s[j]+sum(time)*(1-y[i,j]) /\ s[j]+time[j]<=s[i]+sum(time)*y[i,j]);
solve minimize sum(i in 1..n)(weight[i]*max(0,s[i]+time[i]-due[i]));
