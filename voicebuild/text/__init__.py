"""From text to pronounced words. Only this package and lexicon/ know Amharic."""
