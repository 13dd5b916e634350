"""What each kind of record claims, put against the truth."""
