# The paper's artificial channel: five channels and eight rates at 2.4 GHz, in Rayleigh fading.
# The paper gives no Doppler shift, delay profile or thresholds. These land near its table.
link:
  channels: [2.4 GHz, 2.41 GHz, 2.42 GHz, 2.43 GHz, 2.44 GHz]
  bandwidth: 20 MHz
  rates:
    - {mcs: bpsk-1/2, rate: 6}
    - {mcs: qpsk-1/2, rate: 13}
    - {mcs: qpsk-3/4, rate: 19.5}
    - {mcs: 16qam-1/2, rate: 26}
    - {mcs: 16qam-3/4, rate: 39}
    - {mcs: 64qam-2/3, rate: 52}
    - {mcs: 64qam-3/4, rate: 58.5}
    - {mcs: 64qam-5/6, rate: 65}
air:
  duration: 600 s
  snr: 20 dB
  fading: {doppler: 0.01 Hz, speed: 1, taps: 16, tap_spacing: 10 ns, delay_spread: 20 ns}
  thresholds: [3.5, 6.5, 9.4, 13.1, 16.2, 21.0, 22.2, 23.4]
