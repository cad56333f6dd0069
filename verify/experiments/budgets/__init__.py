"""The parts of `plan` that find one budget.

question          what is asked, and the answer when there is no budget
knowledge         what a standard takes as known about each arm
argument_search   the least budget that can be certified from that knowledge
simulated         the budget at which the simulated error crosses the target
"""
