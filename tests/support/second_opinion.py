"""cvc5's answer to an exported obligation."""

import cvc5

from bounds.formulas.symbolic.time_limits import OutOfTime, within


def answer(text, seconds=3):
    """`unsat` confirms the obligation, `sat` refutes it, and `unknown` does neither."""
    try:
        return within(seconds, _ask, text)  # cvc5's own limits do not stop its polynomial library
    except OutOfTime:
        return "unknown"


def _ask(text):
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, parser.getSymbolManager())
    return said.split()[0]
