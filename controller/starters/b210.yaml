link:  # the same at both stations
  channels: [905 MHz, 915 MHz, 925 MHz]  # They do not fit in the sampled band, so hops retune.
  bandwidth: 1 MHz
  rates: auto  # The policy chooses among MCS from the most robust to the fastest.
radio:
  frontend: uhd
  device:
    args: type=b200  # any B2xx. With several, use the serial=... that `uhd_find_devices` lists.
    sample_rate: 2 MHz
    tx_gain: 76 dB  # of 89.8: the most that it may use. It is safe through a 30 dB attenuator.
    power_control: true  # It uses no more than the fastest rate needs.
    rx_gain: auto
    tx_antenna: TX/RX
    rx_antenna: RX2
