# Two stations whose channels fit in one sampled band, so the responder hears them all.
link:
  channels: [602 MHz, 603 MHz, 604 MHz, 605 MHz]
  bandwidth: 1 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3, 64qam-5/6]
radio: {mac: streaming, role: initiator}
air:
  duration: 36 s
  snr: [25 dB, 14 dB, 18.5 dB, 9 dB]
  fading: {doppler: 0.01 Hz, k_factor: 100}
  primary_users: 2%  # They take a packet or a control frame.
  interference:
    - {channel: 1, start: 9 s, stop: 27 s}
    - {channel: 3, start: 18 s, stop: 36 s, power: 14 dB}
