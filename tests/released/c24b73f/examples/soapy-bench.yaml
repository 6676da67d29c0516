# One full-duplex SoapySDR device, cabled to itself through 30 dB of attenuation or more.
# Read docs/hardware.md.
#   linkpilot radio soapy-bench.yaml  # needs hardware
#   linkpilot run soapy-bench.yaml
link:
  channels: [914 MHz, 915 MHz, 916 MHz]  # They fit in the sampled band, so hops are mixed.
  bandwidth: 1 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3]
radio:
  frontend: soapy
  mac: streaming
  device:
    args: driver=lime  # as `SoapySDRUtil --find` lists it
    sample_rate: 4 MHz
    tx_gain: 20 dB
    rx_gain: 20 dB
