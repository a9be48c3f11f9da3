predicate sber_on_restart_sol_float(var float: x, var float: copy);

predicate fzn_on_restart_sol_float(var float: input, var float: out) = sber_on_restart_sol_float(input, out);
