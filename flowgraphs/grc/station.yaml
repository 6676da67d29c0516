# The config for station.grc, and for `linkpilot run` beside it.
# The device's address and antennas are set in the flowgraph.
link:  # the same at both stations
  channels: [905 MHz, 915 MHz, 925 MHz]
  bandwidth: 1 MHz
  rates: auto
radio:
  mac: streaming
  role: initiator  # The other station is the responder.
  frontend: uhd  # Bursts are timed. For a driver that cannot do that, say soapy.
  device:
    sample_rate: 2 MHz  # the flowgraph's samp_rate
    tx_gain: 76 dB  # the most that it may use. On a cable, fit a 30 dB attenuator.
    power_control: true
    rx_gain: auto
    settling: 8 ms  # The block cannot time a hop, so this must cover the tunes of both directions.
traffic:
  kind: udp
  listen: 127.0.0.1:7000  # Datagrams sent here go to the other station.
  deliver: 127.0.0.1:7001  # The other station's come out here.
