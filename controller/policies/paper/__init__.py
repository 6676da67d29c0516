"""The three algorithms of Combes and Proutiere, and what only they share."""
