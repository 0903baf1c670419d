"""Blind listening tests: their material, their order, the ratings and what these add up to."""
