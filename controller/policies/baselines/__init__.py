"""Well-known policies, to compare the others with."""
