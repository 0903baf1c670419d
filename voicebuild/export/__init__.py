"""Hands a voice's recordings on to neural trainers."""
