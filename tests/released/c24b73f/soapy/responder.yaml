# An IP link between two full-duplex SoapySDR devices, such as a LimeSDR or bladeRF.
# This is the responder. The other host runs initiator.yaml, and both need the same link.key.
#
#   linkpilot doctor responder.yaml --devices  # Are the driver, the firmware and the device there?
#   linkpilot radio responder.yaml             # the modem
#   linkpilot run responder.yaml               # the daemon, as root, since it makes an interface
#   ping 10.9.0.1
#
# You need the right to transmit on these channels. Until you have it, join the two devices by
# cables, each through 30 dB of attenuation or more: a bare cable can destroy a receiver.
link:  # the same at both stations
  # Both fit in the sampled band, so a hop needs no tune, which is slow on these devices.
  channels: [914.25 MHz, 915.75 MHz]
  bandwidth: 1 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3]  # The policy chooses among these.
radio:
  frontend: soapy
  device:
    args: driver=lime  # or driver=bladerf, or whatever `SoapySDRUtil --find` lists
    sample_rate: 4 MHz
    tx_gain: 30 dB  # If nothing is heard, raise both gains 5 dB at a time.
    rx_gain: 30 dB  # If only the slow rates work, the receiver may be overloaded.
    # tx_antenna: BAND1  # Name the ports that you use, if they are not the driver's defaults.
    # rx_antenna: LNAW   # These two are a LimeSDR's.
  mac: streaming
  role: responder  # The initiator keeps the schedule, and the responder follows it.
  key_file: link.key  # It authenticates every frame, and does not encrypt them.
traffic:
  kind: tun  # an IP interface, named linkpilot0
  address: 10.9.0.2/30
