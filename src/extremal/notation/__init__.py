"""Numbers as people write them: the parser, and exact numbers back to text."""
