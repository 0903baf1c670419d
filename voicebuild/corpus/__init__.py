"""Prompts, recordings and labels: reading them and checking them; and stand-in recordings."""
