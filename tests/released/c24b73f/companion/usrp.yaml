link:
  channels: [2412 MHz, 2437 MHz, 2462 MHz]
  bandwidth: 1 MHz  # the flowgraph's samp_rate
  rates: [bpsk-1/2, qpsk-1/2, 16qam-1/2, 16qam-3/4, 64qam-2/3]
  retune: 10 ms  # of silence after a hop, while both sides of the device settle
radio:
  commands: tcp://127.0.0.1:5555
  events: tcp://127.0.0.1:5556
