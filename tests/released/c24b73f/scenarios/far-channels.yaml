# Two stations that must retune. Twice the channel that they are on is jammed outright, so they
# lose each other and have to search.
link:
  channels: [510 MHz, 530 MHz, 550 MHz, 580 MHz]
  bandwidth: 6 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3, 64qam-5/6]
radio:
  mac: streaming
  role: initiator
  device: {settling: 2 ms}
air:
  duration: 7 s
  snr: [25 dB, 14 dB, 18.5 dB, 9 dB]
  fading: {doppler: 0.05 Hz, k_factor: 100}
  primary_users: 1%
  interference:
    - {channel: 1, start: 1.75 s, stop: 5.25 s, power: 40 dB}
    - {channel: 3, start: 3.5 s, stop: 7 s, power: 40 dB}
