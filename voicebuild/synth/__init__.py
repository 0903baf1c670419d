"""Speaking with a built voice. Needs only numpy."""
