"""The answer of the SMT solver cvc5 to a proof obligation that `verify steps` has exported.

The product decides its obligations with Z3. cvc5 is a separate solver, and reads only the exported SMT-LIB text, so its
agreement checks both Z3 and the export. Only the time limit comes from the product.
tests/verify/cli/commands/test_steps.py and benchmarks/proofs.py use it.
"""

import cvc5

from bounds.formulas.symbolic.time_limits import OutOfTime, within


def cvc5_answer(text, seconds=3):
    """Return `unsat` if cvc5 confirms the obligation, `sat` if it refutes it, and otherwise `unknown`."""
    try:
        return within(seconds, _ask, text)  # cvc5's own limits do not stop its polynomial library
    except OutOfTime:
        return "unknown"


def _ask(text):
    """Run each command of an SMT-LIB script, and return the first word that the solver prints."""
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.split()[0]
