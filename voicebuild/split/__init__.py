"""Cuts a long recording and its text into a corpus of sentences."""
