link:  # the same at both stations
  channels: [905 MHz, 915 MHz, 925 MHz]  # within your daughterboard's range. Hops retune.
  bandwidth: 1 MHz
  rates: auto  # The policy chooses among MCS from the most robust to the fastest.
radio:
  frontend: uhd
  device:
    args: addr=192.168.10.2  # as it leaves the factory. Give the host's port 192.168.10.1/24.
    sample_rate: 2 MHz  # It divides an N210's clock of 100 MHz, and an X310's of 200.
    tx_gain: 15 dB  # the most that it may use. It is safe through a 30 dB attenuator.
    power_control: true  # It uses no more than the fastest rate needs.
    rx_gain: auto
    tx_antenna: TX/RX
    rx_antenna: RX2
