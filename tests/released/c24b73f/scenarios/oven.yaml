# Three channels at 2.4 GHz beside a microwave oven, which is on for half of each cycle of the
# mains. It covers the two best. A slower rate only makes a packet a larger target, so the link
# should keep its rate, and use the weak channel while the oven is on.
link:
  channels: [2.412 GHz, 2.437 GHz, 2.462 GHz]
  bandwidth: 20 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3, 64qam-5/6]
air:
  duration: 10 s
  snr: [14 dB, 22 dB, 26 dB]
  interference:
    - {channel: 2, start: 10 ms, stop: 20 ms, period: 20 ms}
    - {channel: 3, start: 10 ms, stop: 20 ms, period: 20 ms}
