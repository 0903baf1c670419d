"""Festival's file formats, the generated Scheme, and running Festival."""
