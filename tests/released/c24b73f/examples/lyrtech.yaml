# The paper's test-bed plan, on a simulated stand-in for its Lyrtech SFF-SDR. In two terminals:
#   linkpilot radio lyrtech.yaml
#   linkpilot run lyrtech.yaml
# docs/own-radio.md says how to write the driver for a real board. These channels need a licence.
link:
  channels: [510 MHz, 530 MHz, 550 MHz, 580 MHz, 600 MHz]
  bandwidth: 10 MHz
  rates: testbed
policy: {window: 2 s}
radio:
  adapter: lyrtech
  driver: simulated  # or your own, such as "my_board:Board" for a my_board.py beside this file
  driver_options: {}  # handed to the driver's open, and never logged
air:  # Only the simulated board uses this. It is generated, not measured.
  duration: 600 s
  snr: 4 dB
  fading: {doppler: 0.03 Hz}
