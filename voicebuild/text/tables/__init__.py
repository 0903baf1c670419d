"""Reads, checks, stores and edits the tables of lexicon/."""
