"""Learning from labelled recordings: prosody, spectra and unit clusters."""
