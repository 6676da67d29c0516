# A sparser graph than the default. From each decision: a step in rate, the same rate on the other
# channel, and on both channels the other mode's next faster rate (or else its fastest).
edges:
  - from: [5180 MHz, 1ss, 13]
    to: [[5180 MHz, 1ss, 26], [5200 MHz, 1ss, 13],
         [5180 MHz, 2ss, 26], [5200 MHz, 2ss, 26]]
  - from: [5180 MHz, 1ss, 26]
    to: [[5180 MHz, 1ss, 13], [5180 MHz, 1ss, 39], [5200 MHz, 1ss, 26],
         [5180 MHz, 2ss, 52], [5200 MHz, 2ss, 52]]
  - from: [5180 MHz, 1ss, 39]
    to: [[5180 MHz, 1ss, 26], [5200 MHz, 1ss, 39],
         [5180 MHz, 2ss, 52], [5200 MHz, 2ss, 52]]
  - from: [5180 MHz, 2ss, 26]
    to: [[5180 MHz, 2ss, 52], [5200 MHz, 2ss, 26],
         [5180 MHz, 1ss, 39], [5200 MHz, 1ss, 39]]
  - from: [5180 MHz, 2ss, 52]
    to: [[5180 MHz, 2ss, 26], [5180 MHz, 2ss, 78], [5200 MHz, 2ss, 52],
         [5180 MHz, 1ss, 39], [5200 MHz, 1ss, 39]]
  - from: [5180 MHz, 2ss, 78]
    to: [[5180 MHz, 2ss, 52], [5200 MHz, 2ss, 78],
         [5180 MHz, 1ss, 39], [5200 MHz, 1ss, 39]]
  - from: [5200 MHz, 1ss, 13]
    to: [[5200 MHz, 1ss, 26], [5180 MHz, 1ss, 13],
         [5200 MHz, 2ss, 26], [5180 MHz, 2ss, 26]]
  - from: [5200 MHz, 1ss, 26]
    to: [[5200 MHz, 1ss, 13], [5200 MHz, 1ss, 39], [5180 MHz, 1ss, 26],
         [5200 MHz, 2ss, 52], [5180 MHz, 2ss, 52]]
  - from: [5200 MHz, 1ss, 39]
    to: [[5200 MHz, 1ss, 26], [5180 MHz, 1ss, 39],
         [5200 MHz, 2ss, 52], [5180 MHz, 2ss, 52]]
  - from: [5200 MHz, 2ss, 26]
    to: [[5200 MHz, 2ss, 52], [5180 MHz, 2ss, 26],
         [5200 MHz, 1ss, 39], [5180 MHz, 1ss, 39]]
  - from: [5200 MHz, 2ss, 52]
    to: [[5200 MHz, 2ss, 26], [5200 MHz, 2ss, 78], [5180 MHz, 2ss, 52],
         [5200 MHz, 1ss, 39], [5180 MHz, 1ss, 39]]
  - from: [5200 MHz, 2ss, 78]
    to: [[5200 MHz, 2ss, 52], [5180 MHz, 2ss, 78],
         [5200 MHz, 1ss, 39], [5180 MHz, 1ss, 39]]
