"""The units of the simplex never make a refutation wrong."""

import pytest

import fzn_backend


def test_a_tiny_limit_does_not_hide_the_rounding_errors_of_large_terms():
    terms = ["x", "angle", "square"]
    products = [f"{left}_{right}" for left in terms for right in terms]
    text = "var 0.0..6.0: x :: output_var;" + "".join(f"var float: {name};" for name in [*terms[1:], *products, "form"])
    text += "constraint float_acos(x,angle); constraint float_times(x,x,square); constraint float_le(angle,1e-12);"
    text += "".join(f"constraint float_times({name.replace('_', ',')},{name});" for name in products)
    weights = [-0.09, -0.06, -0.6, -0.06, -0.04, -0.4, -0.6, -0.4, -4.0, -1.0]
    text += f"constraint float_lin_eq({weights},[{','.join(products)},form],0.0); solve maximize square_square;"
    assert fzn_backend.solve(text, time_limit=2000).objective == pytest.approx(1)
