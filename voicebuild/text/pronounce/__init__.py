"""From one written word to its geminates, syllables and stress."""
