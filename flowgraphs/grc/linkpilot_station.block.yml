id: linkpilot_station
label: linkpilot Station
category: "[linkpilot]"
flags: [python]

parameters:
  - {id: config, label: Config File, dtype: file_open}
  - {id: samp_rate, label: Sample Rate, dtype: real, default: samp_rate}
  - {id: tx_gain_range, label: TX Gain Range (dB), dtype: real_vector, default: "(0, 89.75)"}
  - {id: rx_gain_range, label: RX Gain Range (dB), dtype: real_vector, default: "(0, 76)"}
  - {id: lo_offset, label: RX LO Offset (Hz), dtype: real, default: "0", hide: part}

inputs:
  - {domain: stream, dtype: complex}
  - {domain: message, id: async_msgs, optional: true}

outputs:
  - {domain: stream, dtype: complex}
  - {domain: message, id: tx_command}
  - {domain: message, id: rx_command}

templates:
  imports: |-
    # linkpilot is loaded by its path, as this Python need not have it installed.
    import runpy
    runpy.run_path(@LAUNCHER@)["load_packages"]()
    from flowgraphs import grc as linkpilot
  make: |-
    linkpilot.station(
        ${config},
        python=@PYTHON@,
        samp_rate=${samp_rate},
        tx_gain_range=${tx_gain_range},
        rx_gain_range=${rx_gain_range},
        lo_offset=${lo_offset},
    )

documentation: |-
  A whole station's radio, in place of `linkpilot radio`. Run `linkpilot run` beside it, on the same config file.

  With radio.frontend: uhd, it reads rx_time tags, and sends bursts with tx_time and packet_len tags.
  With radio.frontend: soapy, it needs no tags, and sends an unbroken stream, for any other driver.

  in: from your radio source, at Sample Rate.
  async_msgs: from a USRP sink, so that a late burst is not taken for a bad channel.
  out: to your radio sink, at Sample Rate.
  tx_command, rx_command: {freq: hertz} and {gain: dB}, for the command ports of the sink and the source.

  The gain ranges are your device's. The defaults are a B2xx's.

file_format: 1
