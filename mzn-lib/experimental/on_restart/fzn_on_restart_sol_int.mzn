include "sber.mzn";

predicate fzn_on_restart_sol_int(var int: input, var int: out) = sber_on_restart_sol(input, out);
