"""What a radio is and how to reach one. Both the daemon and the flowgraph build on this."""
