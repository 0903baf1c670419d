"""Choosing sentences to record, and counting what a prompt list covers."""
