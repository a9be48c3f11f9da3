include "sber.mzn";

predicate fzn_on_restart_last_val_int(var int: input, var int: out) = sber_on_restart_last_val(input, out);
