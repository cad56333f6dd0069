"""A formula evaluated exactly as it was typed.

This route shares no rewrite with the compiled one, so that it can check it. Keep the two apart.
"""
