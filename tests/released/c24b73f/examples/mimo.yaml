# A choice of channel, MIMO mode and rate, on a made-up table in which throughput peaks once in
# each mode. It needs no GNU Radio:
#   linkpilot run mimo.yaml --packets 20000
radio:
  adapter: loopback
  trace: data/mimo.csv  # its mode column gives the link its modes
policy:
  name: kl-ucb-u
  window: none  # the table never changes
  graph: data/mimo-graph.yaml  # leave it out for the default graph
  pair: [5180 MHz, 1ss, 26 Mbps]  # what `name: static` would hold
