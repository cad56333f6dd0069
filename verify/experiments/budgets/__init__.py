"""The parts of `plan` that find one budget: a number of pulls at which the bandit algorithm meets a target error.

question          what is asked, and the answer when there is no budget
knowledge         what each standard (a level of knowledge, such as the whole law) takes as known about an arm
argument_search   the least budget that can be certified from that knowledge
simulated         the budget at which the simulated error crosses the target
"""
