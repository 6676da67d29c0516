# The modem on emulated air: no hardware, and nothing is transmitted. In three terminals:
#
#   linkpilot radio emulated.yaml  # the modem
#   linkpilot run emulated.yaml    # the daemon, which chooses each packet's channel and MCS
#   linkpilot status               # what it has learnt
link:
  channels: [510 MHz, 530 MHz, 550 MHz]
  bandwidth: 2 MHz
  rates: auto  # The policy chooses among MCS from the most robust to the fastest.
radio:
  frontend: emulated
  mac: streaming
air:  # The policy never sees this. It learns from ACKs alone.
  snr: [16 dB, 20 dB, 14 dB]  # one for each channel
  fading: {doppler: 0.1 Hz}  # Raise it, and the best channel changes more often.
traffic:
  kind: saturate  # There is always a packet to send.
