"""The proof kernel, which is the only code that can make a fact. All of it is trusted.

Start with `facts`, which has the rules of inference. `syntax` says which expressions are well formed. `arithmetic` asks
Z3 a question that `smtlib` writes with the help of `abstraction`. `derivatives` applies the chain rule.
"""
