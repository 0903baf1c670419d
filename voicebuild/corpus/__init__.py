"""Prompts, recordings and labels: reading them, checking them, and choosing what to record."""
