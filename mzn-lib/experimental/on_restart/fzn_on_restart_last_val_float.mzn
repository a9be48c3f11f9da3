predicate sber_on_restart_last_val_float(var float: x, var float: copy);

predicate fzn_on_restart_last_val_float(var float: input, var float: out) = sber_on_restart_last_val_float(input, out);
