include "sber.mzn";

predicate fzn_on_restart_status(var int: s) = sber_on_restart_status(s);
