"""The constants as formulas."""

import sympy as sp


def test_formulas_need_no_law(cli):
    formulas = cli("constants", "--symbolic", "--json").json["formulas"]
    n, k, L = sp.symbols("n k L")
    expected = {"v_r": 2 / (k * L**2), "c_r": 2 / (k * L), "v_l": 2 * (n - k + 1) / ((k - 1) ** 2 * L**2)}
    assert all(sp.simplify(sp.sympify(formulas[name]["general"]) - form) == 0 for name, form in expected.items())
    assert {"b", "H_tau"} < formulas.keys()


def test_only_the_complexity_is_called_h(cli):
    names = [
        line.split()[0] for line in cli("constants", "--symbolic", "--dist", "linear(1,2)").out.splitlines() if line
    ]
    assert "cumulative_hazard" in names and "H_tau" in names and "H" not in names
