# The paper's UHF test-bed: five channels and three QPSK rates. Its measured trace is not public,
# so this air is generated, with a best pair that holds for some seconds, as the paper describes.
link:
  channels: [510 MHz, 530 MHz, 550 MHz, 580 MHz, 600 MHz]
  bandwidth: 10 MHz
  rates: testbed
air:
  duration: 600 s
  snr: 4 dB
  fading: {doppler: 0.03 Hz}
