link: {channels: [905 MHz, 915 MHz], bandwidth: 1 MHz, rates: testbed}
radio: {mac: streaming, role: initiator}
air:
  snr: 25 dB
  reverse_snr: [20 dB, 15]
  dc_offset: -10 dB
  latency: 1 ms
  impulses: {rate: 10 Hz, length: 20 us, power: 30 dB}
  tones: [{channel: 2, offset: 100 kHz, power: 10 dB}]
  interference: [{channel: 1, start: 0, stop: 10 ms, period: 100 ms, random: true}]
