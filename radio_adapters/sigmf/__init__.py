"""Recordings of the air in SigMF: a file of samples, and a file of JSON that describes them."""
