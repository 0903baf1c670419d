"""Objective measures of a voice, against recordings that were left out of its build."""
