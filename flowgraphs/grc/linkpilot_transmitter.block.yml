id: linkpilot_transmitter
label: linkpilot Transmitter
category: "[linkpilot]"
flags: [python]

parameters:
  - {id: padding_samples, label: Padding (samples), dtype: int, default: "1024"}

asserts:
  - ${ padding_samples >= 0 }

inputs:
  - {domain: message, id: frames}

outputs:
  - {domain: stream, dtype: complex}

templates:
  imports: |-
    # linkpilot is loaded by its path, as this Python need not have it installed.
    import runpy
    runpy.run_path(@LAUNCHER@)["load_packages"]()
    from flowgraphs import grc as linkpilot
  make: linkpilot.transmitter(${padding_samples})

documentation: |-
  Turns the control port's frames into OFDM bursts, at a sample rate of the config's link.bandwidth.
  It sends any MCS of link.rates, those with the LDPC code and 256QAM too.

  Padding: zeros after each burst, to push it through blocks that hold samples back.

  A burst's first sample has a packet_len tag, which counts the zeros too. On a new frequency it
  also has a tx_freq tag, and the burst starts with zeros that last the config's link.retune.

file_format: 1
