"""Results as HTML in a notebook."""

import json

import verify


def test_results_display_in_a_notebook():
    claim = verify.tail_claim("order-right", "9/L", "1/2", id="<i>")
    html = verify.check(claim, dist="exponential(1)", n=5)._repr_html_()
    assert "<math" in html and "&lt;i&gt;" in html and "supported" in html
    constants = verify.constants("exponential(1)", n=4, tau=0.5)
    assert "<th>v_r</th>" in constants._repr_html_() and json.loads(json.dumps(constants))["k"] == 2
