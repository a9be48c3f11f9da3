include "sber.mzn";

predicate sber_holds_inverse(array [int] of var int: f, array [int] of var int: invf) =
  length(f) = length(invf) /\
  if length(f) = length(invf) then forall (i in index_set(f)) (invf[f[i]] :: maybe_partial = i) endif;

predicate fzn_inverse_reif(array [int] of var int: f, array [int] of var int: invf, var bool: b) =
  b <-> sber_holds_inverse(f, invf);

predicate fzn_inverse_imp(array [int] of var int: f, array [int] of var int: invf, var bool: b) =
  if not sber_may_half_reify(b) then
    fzn_inverse_reif(f, invf, b)
  elseif length(f) != length(invf) then not b else
    let { int: shift = sber_first(invf) - sber_first(f) } in
    sber_inverse(
      [if b then f[i] else i + shift endif | i in index_set(f)], sber_first(f),
      [if b then invf[j] else j - shift endif | j in index_set(invf)], sber_first(invf)
    )
  endif;
