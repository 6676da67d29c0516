# The station that keeps the schedule, facing usrp-responder.yaml. Read docs/hardware.md first.
#   linkpilot radio usrp-initiator.yaml  # needs hardware
#   linkpilot run usrp-initiator.yaml
link:  # the same at both stations
  channels: [905 MHz, 915 MHz, 925 MHz]  # They do not fit in the sampled band, so hops retune.
  bandwidth: 1 MHz
  rates: auto
radio:
  frontend: uhd
  mac: streaming
  role: initiator
  device:
    args: type=b200
    sample_rate: 2 MHz
    tx_gain: 76 dB  # the most that it may use. It is safe through a 30 dB attenuator.
    power_control: true
    rx_gain: auto
    tx_antenna: TX/RX
    rx_antenna: RX2
    settling: 5 ms  # the same at both stations. A B2xx takes 2 ms to tune each direction.
