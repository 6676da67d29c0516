# For `promtool test rules`. A sample a minute; trouble starts at minute 60.
rule_files: [../../deploy/prometheus/rules.yml]
evaluation_interval: 1m

tests:
  - name: an outage fires, and a blip does not
    interval: 1m
    input_series:
      - {series: 'up{job="linkpilot", link="out"}', values: 1x59 0x10}
      - {series: 'up{job="linkpilot", link="blip"}', values: 1x59 0 1x9}
      - {series: 'up{job="another"}', values: 0x70}
      - {series: 'linkpilot_radio_up{link="out"}', values: 1x59 0x10}
      - {series: 'linkpilot_radio_up{link="blip"}', values: 1x59 0 1x9}
      - {series: 'linkpilot_granted_channels{link="out"}', values: 3x59 0x10}
      - {series: 'linkpilot_granted_channels{link="blip"}', values: 3x59 0 1x9}
    alert_rule_test:
      - {eval_time: 60m, alertname: LinkpilotDaemonDown}
      - {eval_time: 60m, alertname: LinkpilotRadioDown}
      - {eval_time: 60m, alertname: LinkpilotNoGrant}
      - eval_time: 61m
        alertname: LinkpilotDaemonDown
        exp_alerts:
          - exp_labels: {link: out, severity: critical}
            exp_annotations: {summary: "out: the daemon does not answer"}
      - eval_time: 61m
        alertname: LinkpilotRadioDown
        exp_alerts:
          - exp_labels: {link: out, severity: critical}
            exp_annotations: {summary: "out: the radio does not answer its daemon"}
      - eval_time: 61m
        alertname: LinkpilotNoGrant
        exp_alerts:
          - exp_labels: {link: out, severity: critical}
            exp_annotations: {summary: "out: no channel is granted, so nothing is sent"}

  - name: steady faults fire, and a burst, a trickle or NACKs do not
    interval: 1m
    input_series:
      - {series: 'linkpilot_packets_total{link="steady", result="ack"}', values: 0+900x70}
      - {series: 'linkpilot_packets_total{link="steady", result="fault"}', values: 0x59 0+100x10}
      - {series: 'linkpilot_packets_total{link="burst", result="ack"}', values: 0+900x70}
      - {series: 'linkpilot_packets_total{link="burst", result="fault"}', values: 0x65 900x4}
      - {series: 'linkpilot_packets_total{link="trickle", result="ack"}', values: 0+500x70}
      - {series: 'linkpilot_packets_total{link="trickle", result="nack"}', values: 0+490x70}
      - {series: 'linkpilot_packets_total{link="trickle", result="fault"}', values: 0+10x70}
    alert_rule_test:
      - {eval_time: 60m, alertname: LinkpilotFaultRate}
      - eval_time: 67m
        alertname: LinkpilotFaultRate
        exp_alerts:
          - exp_labels: {link: steady, severity: warning}
            exp_annotations: {summary: "steady: over 5% of packets end in faults; the log says why"}

  - name: collapsed goodput fires on filler, on a link that drops datagrams, and on a dead one
    interval: 1m
    input_series:
      - {series: 'linkpilot_delivered_bytes_total{link="filler"}', values: &collapse 0+6000x59 360000+60x10}
      - {series: 'linkpilot_link_seconds_total{link="filler"}', values: &minutes 0+60x70}
      - {series: 'linkpilot_build_info{link="filler", role="initiator"}', values: 1x70}
      - {series: 'linkpilot_radio_up{link="filler"}', values: 1x70}
      - {series: 'linkpilot_granted_channels{link="filler"}', values: 3x70}
      - {series: 'linkpilot_delivered_bytes_total{link="udp"}', values: *collapse}
      - {series: 'linkpilot_link_seconds_total{link="udp"}', values: *minutes}
      - {series: 'linkpilot_datagrams_offered_total{link="udp"}', values: 0+100x70}
      - {series: 'linkpilot_datagrams_dropped_total{link="udp", cause="age"}', values: 0x59 0+99x10}
      - {series: 'linkpilot_delivered_bytes_total{link="dead"}', values: 0x70}
      - {series: 'linkpilot_link_seconds_total{link="dead"}', values: *minutes}
    alert_rule_test:
      - eval_time: 70m
        alertname: LinkpilotGoodputCollapsed
        exp_alerts:
          - exp_labels: {link: filler, severity: warning}
            exp_annotations: {summary: "filler: goodput is under a fifth of its 6-hour average"}
          - exp_labels: {link: udp, severity: warning}
            exp_annotations: {summary: "udp: goodput is under a fifth of its 6-hour average"}
          - exp_labels: {link: dead, severity: warning}
            exp_annotations: {summary: "dead: goodput is under a fifth of its 6-hour average"}

  - name: goodput may fall quietly for a good reason, or one that has its own alert
    interval: 1m
    input_series:
      - {series: 'linkpilot_delivered_bytes_total{link="idle"}', values: 0+6000x59 360000x10}
      - {series: 'linkpilot_link_seconds_total{link="idle"}', values: *minutes}
      - {series: 'linkpilot_datagrams_offered_total{link="idle"}', values: 0+100x59 6000x10}
      - {series: 'linkpilot_datagrams_dropped_total{link="idle", cause="age"}', values: 0x70}
      - {series: 'linkpilot_delivered_bytes_total{link="light"}', values: *collapse}
      - {series: 'linkpilot_link_seconds_total{link="light"}', values: *minutes}
      - {series: 'linkpilot_datagrams_offered_total{link="light"}', values: 0+100x70}
      - {series: 'linkpilot_datagrams_dropped_total{link="light", cause="age"}', values: 0+1x70}
      - {series: 'linkpilot_delivered_bytes_total{link="responder"}', values: *collapse}
      - {series: 'linkpilot_link_seconds_total{link="responder"}', values: *minutes}
      - {series: 'linkpilot_build_info{link="responder", role="responder"}', values: 1x70}
      - {series: 'linkpilot_delivered_bytes_total{link="no radio"}', values: *collapse}
      - {series: 'linkpilot_link_seconds_total{link="no radio"}', values: *minutes}
      - {series: 'linkpilot_radio_up{link="no radio"}', values: 1x59 0x10}
      - {series: 'linkpilot_delivered_bytes_total{link="no grant"}', values: *collapse}
      - {series: 'linkpilot_link_seconds_total{link="no grant"}', values: *minutes}
      - {series: 'linkpilot_granted_channels{link="no grant"}', values: 3x59 0x10}
      - {series: 'linkpilot_delivered_bytes_total{link="halved"}', values: 0+6000x59 360000+3000x10}
      - {series: 'linkpilot_link_seconds_total{link="halved"}', values: *minutes}
      - {series: 'linkpilot_delivered_bytes_total{link="slow emulator"}', values: *collapse}
      - {series: 'linkpilot_link_seconds_total{link="slow emulator"}', values: 0+60x59 3600+0.6x10}
    alert_rule_test:
      - {eval_time: 70m, alertname: LinkpilotGoodputCollapsed}

  - name: a streaming responder has its own goodput to lose
    interval: 1m
    input_series:
      - {series: 'linkpilot_delivered_bytes_total{link="far"}', values: *collapse}
      - {series: 'linkpilot_link_seconds_total{link="far"}', values: *minutes}
      - {series: 'linkpilot_build_info{link="far", role="responder", mac="streaming"}', values: 1x70}
    alert_rule_test:
      - eval_time: 70m
        alertname: LinkpilotGoodputCollapsed
        exp_alerts:
          - exp_labels: {link: far, severity: warning}
            exp_annotations: {summary: "far: goodput is under a fifth of its 6-hour average"}

  - name: lasting trouble in the radio fires, and a little or a moment of it does not
    interval: 1m
    input_series:
      - {series: 'linkpilot_late_bursts_total{link="late"}', values: 0+60x70}
      - {series: 'linkpilot_overflows_total{link="deaf"}', values: 0+60x70}
      - {series: 'linkpilot_late_bursts_total{link="well"}', values: 0+2x70}
      - {series: 'linkpilot_clipping_ratio{link="loud"}', values: 0.05x70}
      - {series: 'linkpilot_clipping_ratio{link="well"}', values: 0x67 0.05x2}
      - {series: 'linkpilot_excluded_channels{link="holed"}', values: 1x70}
      - {series: 'linkpilot_excluded_rates{link="holed"}', values: 0x70}
      - {series: 'linkpilot_excluded_channels{link="well"}', values: 0x67 1x2}
      - {series: 'linkpilot_excluded_rates{link="well"}', values: 0x70}
    alert_rule_test:
      - eval_time: 70m
        alertname: LinkpilotHostTooSlow
        exp_alerts:
          - exp_labels: {link: late, severity: warning}
            exp_annotations: {summary: "late: the host does not keep up with the device"}
          - exp_labels: {link: deaf, severity: warning}
            exp_annotations: {summary: "deaf: the host does not keep up with the device"}
      - eval_time: 70m
        alertname: LinkpilotReceiverClipping
        exp_alerts:
          - exp_labels: {link: loud, severity: warning}
            exp_annotations: {summary: "loud: over 1% of received samples clip; lower rx_gain"}
      - eval_time: 70m
        alertname: LinkpilotPlanPartlyUnusable
        exp_alerts:
          - exp_labels: {link: holed, severity: warning}
            exp_annotations: {summary: "holed: a channel or rate gives only faults; the log says why"}
