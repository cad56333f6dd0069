"""A claim in words, for the terminal and for reports. No outcome depends on anything here.

text        a formula or an inequality, as a person would type it
hypotheses  everything that one inequality of a claim takes for granted
notation    what each name in those texts means
"""
