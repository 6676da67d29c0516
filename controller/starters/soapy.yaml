link:  # the same at both stations
  # Both fit in the sampled band, so a hop needs no tune, which is slow on these devices.
  channels: [914.25 MHz, 915.75 MHz]
  bandwidth: 1 MHz
  rates: auto  # The policy chooses among MCS from the most robust to the fastest.
radio:
  frontend: soapy
  device:
    args: driver=lime  # or driver=bladerf, or whatever `SoapySDRUtil --find` lists
    sample_rate: 4 MHz
    tx_gain: 50 dB  # the most that it may use. It is safe through a 30 dB attenuator.
    power_control: true  # It uses no more than the fastest rate needs.
    rx_gain: auto
    # tx_antenna: BAND1  # Name the ports that you use, if they are not the driver's defaults.
    # rx_antenna: LNAW   # These two are a LimeSDR's.
