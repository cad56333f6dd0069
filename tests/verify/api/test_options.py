"""The typed options are those that the functions really take, and each public docstring names them all."""

import dataclasses
import inspect
import re
from typing import get_args

import pytest

import verify
from simulations.rewards import Options
from verify.api.options import CheckOptions, Parameters, ReportOptions, RewardOptions, parameter_descriptions
from verify.checking.request import PARAMETERS, Request

PUBLIC = "assert_holds audit_claim check check_all load_results prove report report_from save_plot search tighten"


def named_parameters(function):
    parameters = inspect.signature(function).parameters.values()
    return {parameter.name for parameter in parameters if parameter.kind is not parameter.VAR_KEYWORD}


def test_the_options_of_check_are_those_of_a_request():
    assert set(parameter_descriptions()) == set(PARAMETERS)
    assert set(CheckOptions.__annotations__) == named_parameters(Request.read) | set(Parameters.__annotations__)


def test_report_takes_every_argument_of_bandit():
    of_bandit = named_parameters(verify.bandit) | {field.name for field in dataclasses.fields(Options)}
    assert set(RewardOptions.__annotations__) <= of_bandit
    assert of_bandit <= named_parameters(verify.report) | set(ReportOptions.__annotations__)


@pytest.mark.parametrize("name", PUBLIC.split())
def test_a_docstring_names_every_option(name):
    function = getattr(verify, name)
    options = named_parameters(function)
    if unpacked := function.__annotations__.get("options"):
        (typed_dict,) = get_args(unpacked)
        options |= set(typed_dict.__annotations__)
    missing = [option for option in options if not re.search(rf"`{option}`|^ +{option}: ", function.__doc__, re.M)]
    assert missing == []
