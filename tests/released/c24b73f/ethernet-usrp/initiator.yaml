# An IP link between two Ethernet USRPs, such as the N210 or X310.
# This is the initiator. The other host runs responder.yaml, and both need the same link.key.
#
#   linkpilot doctor initiator.yaml --devices  # Are the driver, the firmware and the device there?
#   linkpilot radio initiator.yaml             # the modem
#   linkpilot run initiator.yaml               # the daemon, as root, since it makes an interface
#   ping 10.9.0.2
#
# You need the right to transmit on these channels. Until you have it, join the two devices by
# cables, each through 30 dB of attenuation or more: a bare cable can destroy a receiver.
link:  # the same at both stations
  channels: [905 MHz, 915 MHz, 925 MHz]  # within your daughterboard's range. Hops retune.
  bandwidth: 1 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3]  # The policy chooses among these.
radio:
  frontend: uhd
  device:
    args: addr=192.168.10.2  # as it leaves the factory. Give the host's port 192.168.10.1/24.
    sample_rate: 2 MHz  # It divides an N210's clock of 100 MHz, and an X310's of 200.
    tx_gain: 10 dB  # If nothing is heard, raise both gains 5 dB at a time.
    rx_gain: 15 dB  # If only the slow rates work, the receiver may be overloaded.
    tx_antenna: TX/RX
    rx_antenna: RX2
  mac: streaming
  role: initiator  # The initiator keeps the schedule, and the responder follows it.
  key_file: link.key  # It authenticates every frame, and does not encrypt them.
traffic:
  kind: tun  # an IP interface, named linkpilot0
  address: 10.9.0.1/30
