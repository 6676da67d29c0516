# One USRP, with TX/RX cabled to RX2 through 30 dB of attenuation or more. Read docs/hardware.md.
#   linkpilot radio usrp-bench.yaml  # needs hardware
#   linkpilot run usrp-bench.yaml
link:
  channels: [914 MHz, 915 MHz, 916 MHz]  # They fit in the sampled band, so hops are mixed.
  bandwidth: 1 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3]
radio:
  frontend: uhd
  mac: streaming
  device:
    args: type=b200
    sample_rate: 4 MHz
    tx_gain: 30 dB
    rx_gain: 30 dB
    tx_antenna: TX/RX
    rx_antenna: RX2
