"""Which variables are the decisions, and which follow from them."""

import re

import pytest
from forward_checks import local_search_of

STOCKS = """
var 0..99: s2; var 0..99: s1; var 0..9: m1 :: output_var; var 0..9: m2 :: output_var; var 0..9: m3 :: output_var;
var 0..999: product; var 0..9999: cost :: output_var; var bool: b; var 0..1: i;
constraint int_lin_eq([1,-1,-1],[cost,product,i],0) :: defines_var(cost);
constraint int_times(s2,m1,product) :: defines_var(product);
constraint int_lin_eq([1,-1,-1],[s2,s1,m3],-4) :: defines_var(s2);
constraint int_lin_eq([1,-1,-1],[s1,m1,m2],-4) :: defines_var(s1);
constraint int_le_reif(s1,m3,b) :: defines_var(b); constraint bool2int(b,i) :: defines_var(i);
solve minimize cost;
"""


def decisions(text):
    model = local_search_of(text)[1].model
    return [model.terms[node].name for node in model.decisions]


@pytest.mark.parametrize("hint", [r"\g<0>", "", ":: defines_var(product)"])
def test_the_hints_are_not_needed(hint):
    assert decisions(re.sub(r":: defines_var\(\w+\)", hint, STOCKS)) == ["m1", "m2", "m3"]


def test_a_cycle_of_definitions_keeps_a_decision():
    text = "var 1..3: x; var 1..3: y; constraint array_int_element(x,[2,3,1],y) :: defines_var(y);"
    text += "constraint array_int_element(y,[3,2,1],x) :: defines_var(x); solve satisfy;"
    assert decisions(text) == ["x"]


@pytest.mark.parametrize(("weight", "expected"), [(5, ["x", "y"]), (-5, ["x", "y"]), (0, ["x", "y", "top"])])
def test_a_variable_follows_what_pushes_it_only_if_that_loses_nothing(weight, expected):
    """With a weight it is best at one of its ends; inside a lookup it may be best anywhere."""
    text = "var 1..3: x; var 1..3: y; var 1..9: top; var 0..9: price; var -99..99: cost :: output_var;"
    sign = -1 if weight < 0 else 1
    text += f"constraint int_ne(x,y); constraint int_lin_le({[sign, sign, -sign]},[x,y,top],0);"
    text += "" if weight else "constraint array_int_element(top,[9,1,8,2,7,3,6,4,5],price);"
    text += f"constraint int_lin_eq([{weight or 1},-1],[{'top' if weight else 'price'},cost],0); solve minimize cost;"
    assert decisions(text) == expected
