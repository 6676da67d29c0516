groups:
  - name: linkpilot
    rules:
      # Per second of link time, which on an emulator is not wall time.
      - record: link:linkpilot_goodput_bits_per_second:rate2m
        expr: |
          8 * sum by (link) (rate(linkpilot_delivered_bytes_total[2m]))
            / (sum by (link) (rate(linkpilot_link_seconds_total[2m])) > 0)

      - record: link:linkpilot_faults_per_packet:ratio_rate2m
        expr: |
          sum by (link) (rate(linkpilot_packets_total{result="fault"}[2m]))
            / (sum by (link) (rate(linkpilot_packets_total[2m])) > 0)

      - record: link:linkpilot_drops_per_datagram:ratio_rate2m
        expr: |
          sum by (link) (rate(linkpilot_datagrams_dropped_total[2m]))
            / (sum by (link) (rate(linkpilot_datagrams_offered_total[2m])) > 0)

      - alert: LinkpilotDaemonDown
        expr: max by (link) (up{job="linkpilot"}) == 0
        for: 1m  # A restart takes seconds.
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.link }}: the daemon does not answer"

      - alert: LinkpilotRadioDown
        expr: max by (link) (linkpilot_radio_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.link }}: the radio does not answer its daemon"

      - alert: LinkpilotNoGrant
        expr: max by (link) (linkpilot_granted_channels) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.link }}: no channel is granted, so nothing is sent"

      # With <=, a link that delivers nothing keeps firing after its average has decayed to 0.
      # Users' traffic may simply have stopped, so such a link must be dropping datagrams too.
      # A stop-and-wait responder sends only when polled. A lost radio or grant has its own alert.
      - alert: LinkpilotGoodputCollapsed
        expr: |
          link:linkpilot_goodput_bits_per_second:rate2m
            <= 0.2 * avg_over_time(link:linkpilot_goodput_bits_per_second:rate2m[6h])
          unless on (link) (
            linkpilot_datagrams_offered_total
              unless on (link) link:linkpilot_drops_per_datagram:ratio_rate2m > 0.1
          )
          unless on (link) linkpilot_build_info{role="responder", mac!="streaming"}
          unless on (link) linkpilot_radio_up == 0
          unless on (link) linkpilot_granted_channels == 0
        for: 5m  # The policy gets out of a fade by itself, far sooner.
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }}: goodput is under a fifth of its 6-hour average"

      - alert: LinkpilotFaultRate
        expr: link:linkpilot_faults_per_packet:ratio_rate2m > 0.05
        for: 5m  # longer than one burst of faults stays in the 2-minute window
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }}: over 5% of packets end in faults; the log says why"

      # The link keeps off these, so they hardly show in the fault rate.
      - alert: LinkpilotPlanPartlyUnusable
        expr: max by (link) (linkpilot_excluded_channels + linkpilot_excluded_rates) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }}: a channel or rate gives only faults; the log says why"

      # Each one costs about a turn of the twenty in a second.
      - alert: LinkpilotHostTooSlow
        expr: |
          sum by (link) (rate(linkpilot_late_bursts_total[2m])) > 0.5
            or sum by (link) (rate(linkpilot_overflows_total[2m])) > 0.5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }}: the host does not keep up with the device"

      - alert: LinkpilotReceiverClipping
        expr: max by (link) (linkpilot_clipping_ratio) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }}: over 1% of received samples clip; lower rx_gain"
