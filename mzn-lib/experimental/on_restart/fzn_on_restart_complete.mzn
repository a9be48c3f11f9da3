include "sber.mzn";

predicate fzn_on_restart_complete(var bool: marker) = sber_on_restart_complete(marker);
