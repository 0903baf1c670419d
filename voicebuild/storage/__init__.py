"""What a voice stores: its manifest, arrays, models, units and WAV files. Needs only numpy."""
