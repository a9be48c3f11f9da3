% The flexible job shop, for the data in the folder flexible-jobshop of minizinc-benchmarks.
include "globals.mzn";
int: no_mach; int: no_jobs; int: no_task; int: no_optt;
array[1..no_jobs] of set of int: tasks;
array[1..no_task] of set of int: optts;
array[1..no_optt] of 1..no_mach: optt_mach;
array[1..no_optt] of int: optt_dur;
int: horizon = sum(t in 1..no_task)(max(o in optts[t])(optt_dur[o]));
array[1..no_task] of var 0..horizon: start;
array[1..no_task] of var min(optt_dur)..max(optt_dur): length;
array[1..no_optt] of var opt 0..horizon: start_of_option;
constraint forall(t in 1..no_task)(
  alternative(start[t], length[t], [start_of_option[o] | o in optts[t]], [optt_dur[o] | o in optts[t]]));
constraint forall(job in tasks, t in job where t + 1 in job)(start[t] + length[t] <= start[t + 1]);
constraint forall(r in 1..no_mach)(disjunctive([start_of_option[o] | o in 1..no_optt where optt_mach[o] = r],
                                               [optt_dur[o] | o in 1..no_optt where optt_mach[o] = r]));
solve minimize max(job in tasks)(start[max(job)] + length[max(job)]);
