# Four UHF channels that fade slowly. A neighbour takes the best channel, then the next best as
# well, and then frees the first, so the link has to move three times.
link:
  channels: [510 MHz, 530 MHz, 550 MHz, 580 MHz]
  bandwidth: 10 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3, 64qam-5/6]
air:
  duration: 5 s
  snr: [25 dB, 14 dB, 18.5 dB, 9 dB]
  fading: {doppler: 0.1 Hz, k_factor: 100}
  interference:
    - {channel: 1, start: 1.25 s, stop: 3.75 s, power: 16 dB}
    - {channel: 3, start: 2.5 s, stop: 5 s, power: 14 dB}
