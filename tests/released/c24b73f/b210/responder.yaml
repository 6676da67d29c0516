# An IP link between two USRP B210s, or other B2xx.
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
  channels: [905 MHz, 915 MHz, 925 MHz]  # They do not fit in the sampled band, so hops retune.
  bandwidth: 1 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3]  # The policy chooses among these.
radio:
  frontend: uhd
  device:
    args: type=b200  # any B2xx. With several, use the serial=... that `uhd_find_devices` lists.
    sample_rate: 2 MHz
    tx_gain: 45 dB  # of 89.8. If nothing is heard, raise both gains 5 dB at a time.
    rx_gain: 38 dB  # of 76. If only the slow rates work, the receiver may be overloaded.
    tx_antenna: TX/RX
    rx_antenna: RX2
  mac: streaming
  role: responder  # The initiator keeps the schedule, and the responder follows it.
  key_file: link.key  # It authenticates every frame, and does not encrypt them.
traffic:
  kind: tun  # an IP interface, named linkpilot0
  address: 10.9.0.2/30
