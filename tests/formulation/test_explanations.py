"""Errors that only show when the model is built or solved."""

import pyomo.environ as pyo
import pytest

import ies_sim as ies
from tests.small_systems import dispatch, hub, load, unit


def test_a_nonlinear_addition_is_an_input_error():
    def square(model):
        model.extra = pyo.Constraint(expr=model.components["unit"].output[0] ** 2 <= 4)

    with pytest.raises(ies.InputError, match="linear"):
        dispatch(hub(load=load(5), unit=unit()), hours=1, customize=square)


def test_a_cap_that_makes_a_model_infeasible_is_named():
    with pytest.raises(ies.InfeasibleError, match=r"carbon_cap_t misses the cap by 3\.8 t"):
        dispatch(hub(coal=unit(min_mw=4, co2_t_per_mwh=1.1), load=load(5)), hours=2, carbon_cap_t=5)
