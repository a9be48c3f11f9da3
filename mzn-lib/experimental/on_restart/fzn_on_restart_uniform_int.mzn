include "sber.mzn";

predicate fzn_on_restart_uniform_int(int: low, int: high, var int: out) = sber_on_restart_uniform(low, high, out);
