"""`tracker`: a Bayes filter on each channel, and probes and hops that must pay for themselves."""
