% The job shop, for the data in the folder jobshop of minizinc-benchmarks.
include "disjunctive.mzn";
int: n_jobs; int: n_machines;
set of int: jobs = 1..n_jobs;
set of int: tasks = 1..n_machines;
array[jobs, tasks] of 0..n_machines - 1: job_task_machine;
array[jobs, tasks] of int: job_task_duration;
array[jobs, tasks] of var 0..sum(job_task_duration): start;
constraint forall(j in jobs, k in 2..n_machines)(start[j, k - 1] + job_task_duration[j, k - 1] <= start[j, k]);
constraint forall(r in 0..n_machines - 1)(
  disjunctive([start[j, k] | j in jobs, k in tasks where job_task_machine[j, k] = r],
              [job_task_duration[j, k] | j in jobs, k in tasks where job_task_machine[j, k] = r]));
solve minimize max(j in jobs)(start[j, n_machines] + job_task_duration[j, n_machines]);
