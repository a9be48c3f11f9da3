include "experimental/on_restart.mzn";

% One of 10,001 evenly spaced values, as only an integer can be fixed anew for each restart.
predicate fzn_on_restart_uniform_float(float: low, float: high, var float: out) =
  out = low + (high - low) * uniform_on_restart(0, 10000) / 10000;
