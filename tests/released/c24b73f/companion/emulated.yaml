link:
  channels: [510 MHz]
  bandwidth: 10 MHz
  rates: [bpsk-1/2, qpsk-1/2, 16qam-1/2, 16qam-3/4, 64qam-5/6]
radio:
  commands: tcp://127.0.0.1:5555
  events: tcp://127.0.0.1:5556
  round_trip: 250 ms  # generous, so that a busy host's delays seldom pass for losses
