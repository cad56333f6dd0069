"""The schedule of Q-SAR, against a closed form."""

from bounds.bandit.schedule import Q_SAR


def test_phase_lengths_are_exact():
    """With K = 3, log-bar is 4/3 and the quotients are whole numbers, which floats would round up past."""
    for budget in range(11, 4000, 8):
        assert Q_SAR.schedule(3, 1, budget) == [(budget - 3) // 4, 3 * (budget - 3) // 8]
