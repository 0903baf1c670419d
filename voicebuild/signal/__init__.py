"""Conditioning and analysis of recorded speech."""
