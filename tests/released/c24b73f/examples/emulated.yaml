# The modem on emulated air. In two terminals, in either order:
#   linkpilot radio emulated.yaml
#   linkpilot run emulated.yaml
link:
  channels: [510 MHz, 530 MHz, 550 MHz]
  bandwidth: 10 MHz
  rates: [qpsk-1/2, qpsk-3/4, 16qam-1/2, 16qam-3/4, 64qam-2/3]  # each at the modem's own speed
radio:
  adapter: zeromq
  commands: tcp://127.0.0.1:5555
  events: tcp://127.0.0.1:5556
air:
  snr: [16 dB, 20 dB, 14 dB]
  fading: {doppler: 0.1 Hz}
metrics: {listen: "127.0.0.1:8464"}
