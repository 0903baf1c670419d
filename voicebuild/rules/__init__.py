"""Keeps the rule set safe to edit: checks the tables, and brings a built voice up to date with them."""
