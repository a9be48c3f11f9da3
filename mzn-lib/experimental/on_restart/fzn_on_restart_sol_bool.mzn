include "sber.mzn";

predicate fzn_on_restart_sol_bool(var bool: input, var bool: out) = sber_on_restart_sol(input, out);
