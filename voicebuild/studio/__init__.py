"""The local web pages for recording a corpus, trying a voice and rating voices."""
