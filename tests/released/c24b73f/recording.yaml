facts:
  python:
  - controller:Policy.estimates needs (self)
  - controller:Policy.estimates takes self
  - controller:Policy.estimates takes self in place 0
  - controller:Policy.leader is a property
  - controller:Policy.select needs (self, now)
  - controller:Policy.select takes allowed
  - controller:Policy.select takes allowed in place 2
  - controller:Policy.select takes now
  - controller:Policy.select takes now in place 1
  - controller:Policy.select takes self
  - controller:Policy.select takes self in place 0
  - controller:Policy.update needs (self, channel, rate, acked, now)
  - controller:Policy.update takes acked
  - controller:Policy.update takes acked in place 3
  - controller:Policy.update takes channel
  - controller:Policy.update takes channel in place 1
  - controller:Policy.update takes now
  - controller:Policy.update takes now in place 4
  - controller:Policy.update takes rate
  - controller:Policy.update takes rate in place 2
  - controller:Policy.update takes self
  - controller:Policy.update takes self in place 0
  - controller:Policy.window_packets is a property
  - controller:load_trace needs (name)
  - controller:load_trace takes name
  - controller:load_trace takes name in place 0
  - controller:load_trace takes seed
  - controller:load_trace takes speed
  - controller:make_policy needs (channels, rates_mbps)
  - controller:make_policy takes channels
  - controller:make_policy takes graph
  - controller:make_policy takes modes
  - controller:make_policy takes name
  - controller:make_policy takes name in place 0
  - controller:make_policy takes overhead_s
  - controller:make_policy takes pair
  - controller:make_policy takes rates_mbps
  - controller:make_policy takes retune_s
  - controller:make_policy takes seed
  - controller:make_policy takes window
  - controller:simulate needs (trace)
  - controller:simulate takes dask
  - controller:simulate takes duration
  - controller:simulate takes graph
  - controller:simulate takes late
  - controller:simulate takes links
  - controller:simulate takes overhead
  - controller:simulate takes packets
  - controller:simulate takes pair
  - controller:simulate takes plot
  - controller:simulate takes policies
  - controller:simulate takes policy
  - controller:simulate takes policy in place 1
  - controller:simulate takes retune
  - controller:simulate takes runs
  - controller:simulate takes seed
  - controller:simulate takes speed
  - controller:simulate takes trace
  - controller:simulate takes trace in place 0
  - controller:simulate takes window
  - controller:simulate takes workers
  - flowgraphs.grc:control_port needs (config, python)
  - flowgraphs.grc:control_port takes config
  - flowgraphs.grc:control_port takes config in place 0
  - flowgraphs.grc:control_port takes python
  - flowgraphs.grc:control_port takes python in place 1
  - flowgraphs.grc:receiver needs ()
  - flowgraphs.grc:transmitter needs (padding_samples)
  - flowgraphs.grc:transmitter takes padding_samples
  - flowgraphs.grc:transmitter takes padding_samples in place 0
  - flowgraphs.ofdm:Receiver needs ()
  - flowgraphs.ofdm:Receiver takes constellations
  - flowgraphs.ofdm:Receiver takes constellations in place 1
  - flowgraphs.ofdm:Receiver takes waveform
  - flowgraphs.ofdm:Receiver takes waveform in place 0
  - flowgraphs.ofdm:Receiver.feed needs (self, samples)
  - flowgraphs.ofdm:Receiver.feed takes samples
  - flowgraphs.ofdm:Receiver.feed takes samples in place 1
  - flowgraphs.ofdm:Receiver.feed takes self
  - flowgraphs.ofdm:Receiver.feed takes self in place 0
  - flowgraphs.ofdm:Receiver.reset needs (self)
  - flowgraphs.ofdm:Receiver.reset takes self
  - flowgraphs.ofdm:Receiver.reset takes self in place 0
  - flowgraphs.ofdm:Receiver.skip needs (self, count)
  - flowgraphs.ofdm:Receiver.skip takes count
  - flowgraphs.ofdm:Receiver.skip takes count in place 1
  - flowgraphs.ofdm:Receiver.skip takes self
  - flowgraphs.ofdm:Receiver.skip takes self in place 0
  - flowgraphs.ofdm:modulate needs (payload, mcs, seq)
  - flowgraphs.ofdm:modulate takes mcs
  - flowgraphs.ofdm:modulate takes mcs in place 1
  - flowgraphs.ofdm:modulate takes payload
  - flowgraphs.ofdm:modulate takes payload in place 0
  - flowgraphs.ofdm:modulate takes seq
  - flowgraphs.ofdm:modulate takes seq in place 2
  - flowgraphs.ofdm:modulate takes waveform
  - flowgraphs.ofdm:modulate takes waveform in place 3
  - radio_adapters.lyrtech:Driver.close needs (self)
  - radio_adapters.lyrtech:Driver.close takes self
  - radio_adapters.lyrtech:Driver.close takes self in place 0
  - radio_adapters.lyrtech:Driver.open needs (self, plan, options)
  - radio_adapters.lyrtech:Driver.open takes options
  - radio_adapters.lyrtech:Driver.open takes options in place 2
  - radio_adapters.lyrtech:Driver.open takes plan
  - radio_adapters.lyrtech:Driver.open takes plan in place 1
  - radio_adapters.lyrtech:Driver.open takes self
  - radio_adapters.lyrtech:Driver.open takes self in place 0
  - radio_adapters.lyrtech:Driver.send needs (self, freq_hz, mcs, payload)
  - radio_adapters.lyrtech:Driver.send takes freq_hz
  - radio_adapters.lyrtech:Driver.send takes freq_hz in place 1
  - radio_adapters.lyrtech:Driver.send takes mcs
  - radio_adapters.lyrtech:Driver.send takes mcs in place 2
  - radio_adapters.lyrtech:Driver.send takes payload
  - radio_adapters.lyrtech:Driver.send takes payload in place 3
  - radio_adapters.lyrtech:Driver.send takes self
  - radio_adapters.lyrtech:Driver.send takes self in place 0
  - radio_adapters.lyrtech:Report needs (result)
  - radio_adapters.lyrtech:Report takes airtime_s
  - radio_adapters.lyrtech:Report takes airtime_s in place 2
  - radio_adapters.lyrtech:Report takes oracle_mbps
  - radio_adapters.lyrtech:Report takes oracle_mbps in place 4
  - radio_adapters.lyrtech:Report takes received
  - radio_adapters.lyrtech:Report takes received in place 5
  - radio_adapters.lyrtech:Report takes result
  - radio_adapters.lyrtech:Report takes result in place 0
  - radio_adapters.lyrtech:Report takes snr_db
  - radio_adapters.lyrtech:Report takes snr_db in place 3
  - radio_adapters.lyrtech:Report takes time_s
  - radio_adapters.lyrtech:Report takes time_s in place 1
  commands:
  - bounds needs 1 arguments and ()
  - bounds takes --at VALUE
  - bounds takes --graph VALUE
  - bounds takes --json
  - bounds takes --seed VALUE
  - bounds takes argument 1
  - capture needs 1 arguments and (--out)
  - capture takes --duration VALUE
  - capture takes --force
  - capture takes --json
  - capture takes --out VALUE
  - capture takes argument 1
  - check needs 1 arguments and ()
  - check takes --json
  - check takes argument 1
  - conformance needs 1 arguments and ()
  - conformance takes --json
  - conformance takes --wait VALUE
  - conformance takes argument 1
  - decode needs 1 arguments and ()
  - decode takes --bandwidth VALUE
  - decode takes --channel VALUE...
  - decode takes --force
  - decode takes --json
  - decode takes --plot VALUE
  - decode takes --sample-rate VALUE
  - decode takes --waveform VALUE
  - decode takes argument 1
  - demo needs 0 arguments and ()
  - demo takes --adapter VALUE
  - demo takes --duration VALUE
  - demo takes --json
  - demo takes --packets VALUE
  - demo takes --pair VALUE
  - demo takes --policy VALUE
  - demo takes --seed VALUE
  - demo takes --trace VALUE
  - demo takes --window VALUE
  - demo takes argument 1
  - doctor needs 0 arguments and ()
  - doctor takes --devices
  - doctor takes --json
  - doctor takes argument 1
  - export needs 1 arguments and (--out)
  - export takes --force
  - export takes --out VALUE
  - export takes --seed VALUE
  - export takes --speed VALUE
  - export takes argument 1
  - grc needs 1 arguments and ()
  - grc takes --force
  - grc takes argument 1
  - import needs 1 arguments and (--out)
  - import takes --blanks VALUE
  - import takes --cells VALUE
  - import takes --column VALUE...
  - import takes --dates VALUE
  - import takes --decimal VALUE
  - import takes --force
  - import takes --out VALUE
  - import takes --rates VALUE
  - import takes --sheet VALUE
  - import takes --step VALUE
  - import takes argument 1
  - init needs 0 arguments and ()
  - init takes --force
  - init takes --out VALUE
  - init takes argument 1
  - linkpilot needs 0 arguments and ()
  - linkpilot takes --install-completion
  - linkpilot takes --show-completion
  - linkpilot takes --version
  - radio needs 1 arguments and ()
  - radio takes --seed VALUE
  - radio takes argument 1
  - reproduce needs 0 arguments and (--out)
  - reproduce takes --dask VALUE
  - reproduce takes --json
  - reproduce takes --only VALUE...
  - reproduce takes --out VALUE
  - reproduce takes --quick
  - reproduce takes --workers VALUE
  - run needs 1 arguments and ()
  - run takes --duration VALUE
  - run takes --json
  - run takes --packets VALUE
  - run takes --seed VALUE
  - run takes argument 1
  - simulate needs 1 arguments and ()
  - simulate takes --dask VALUE
  - simulate takes --duration VALUE
  - simulate takes --graph VALUE
  - simulate takes --json
  - simulate takes --late VALUE
  - simulate takes --links VALUE
  - simulate takes --overhead VALUE
  - simulate takes --packets VALUE
  - simulate takes --pair VALUE
  - simulate takes --plot VALUE
  - simulate takes --policy VALUE...
  - simulate takes --retune VALUE
  - simulate takes --runs VALUE
  - simulate takes --seed VALUE
  - simulate takes --speed VALUE
  - simulate takes --window VALUE...
  - simulate takes --workers VALUE
  - simulate takes argument 1
  - status needs 0 arguments and ()
  - status takes --json
  - status takes --once
  - status takes argument 1
  - survey needs 1 arguments and (--out)
  - survey takes --duration VALUE
  - survey takes --force
  - survey takes --json
  - survey takes --out VALUE
  - survey takes --rounds VALUE
  - survey takes --seed VALUE
  - survey takes argument 1
  blocks:
  - 'linkpilot_control_port inputs: commands'
  - 'linkpilot_control_port inputs: heard'
  - 'linkpilot_control_port outputs: events'
  - 'linkpilot_control_port outputs: transmit'
  - 'linkpilot_control_port outputs: tune'
  - 'linkpilot_control_port parameters: config'
  - 'linkpilot_receiver inputs: 0'
  - 'linkpilot_receiver outputs: frames'
  - 'linkpilot_transmitter inputs: frames'
  - 'linkpilot_transmitter outputs: 0'
  - 'linkpilot_transmitter parameters: padding_samples'
  processes:
  - conformance checks events_well_formed
  - conformance checks hello_echoed
  - conformance checks junk_survived
  - conformance checks large_seq_and_session
  - conformance checks new_session
  - conformance checks one_outcome_per_send
  - conformance checks optional_keys_accepted
  - conformance checks optional_keys_typed
  - conformance checks received_intact
  - conformance checks repeated_hello
  - conformance checks send_answered
  - conformance checks several_in_flight
  - conformance checks time_runs_forwards
  - conformance checks unknown_keys_ignored
  - conformance checks whole_plan_accepted
  - conformance.cause
  - conformance.check
  - conformance.check is text
  - conformance.passed
  - conformance.passed is a boolean
  - demo.acked
  - demo.acked is a number
  - demo.adapter
  - demo.adapter is text
  - demo.channel_switches
  - demo.channel_switches is a number
  - demo.efficiency
  - demo.efficiency is a number
  - demo.faults
  - demo.faults is a number
  - demo.link_time_s
  - demo.link_time_s is a number
  - demo.oracle_mbps
  - demo.oracle_mbps is a number
  - demo.packets
  - demo.packets is a number
  - demo.policy
  - demo.policy is text
  - demo.seed
  - demo.seed is a number
  - demo.throughput_mbps
  - demo.throughput_mbps is a number
  - doctor.check
  - doctor.check is text
  - doctor.detail
  - doctor.detail is text
  - doctor.fix
  - doctor.status
  - doctor.status is text
  - survey.acked
  - survey.acked is a number
  - survey.adapter
  - survey.adapter is text
  - survey.channel_switches
  - survey.channel_switches is a number
  - survey.efficiency
  - survey.efficiency is a number
  - survey.faults
  - survey.faults is a number
  - survey.link_time_s
  - survey.link_time_s is a number
  - survey.oracle_mbps
  - survey.oracle_mbps is a number
  - survey.out
  - survey.out is text
  - survey.packets
  - survey.packets is a number
  - survey.policy
  - survey.policy is text
  - survey.rounds
  - survey.rounds is a number
  - survey.seed
  - survey.seed is a number
  - survey.throughput_mbps
  - survey.throughput_mbps is a number
  daemon:
  - /healthz says ok
  - /readyz says ok
  - /status.acked
  - /status.acked is a number
  - /status.adapter
  - /status.adapter is text
  - /status.advice
  - /status.channel_switches
  - /status.channel_switches is a number
  - /status.channels[]
  - /status.channels[] is text
  - /status.datagrams.delivered
  - /status.datagrams.delivered is a number
  - /status.datagrams.dropped.age
  - /status.datagrams.dropped.age is a number
  - /status.datagrams.dropped.codel
  - /status.datagrams.dropped.codel is a number
  - /status.datagrams.dropped.full
  - /status.datagrams.dropped.full is a number
  - /status.datagrams.dropped.socket
  - /status.datagrams.dropped.socket is a number
  - /status.datagrams.dropped.tries
  - /status.datagrams.dropped.tries is a number
  - /status.datagrams.offered
  - /status.datagrams.offered is a number
  - /status.datagrams.queued
  - /status.datagrams.queued is a number
  - /status.datagrams.received
  - /status.datagrams.received is a number
  - /status.datagrams.unwritable
  - /status.datagrams.unwritable is a number
  - /status.efficiency
  - /status.efficiency is a number
  - /status.estimates[][]
  - /status.estimates[][] is a number
  - /status.faults
  - /status.faults is a number
  - /status.granted[]
  - /status.granted[] is a number
  - /status.leader[]
  - /status.leader[] is a number
  - /status.link_time_s
  - /status.link_time_s is a number
  - /status.mcs[]
  - /status.mcs[] is text
  - /status.oracle_mbps
  - /status.oracle_mbps is a number
  - /status.outage_cause
  - /status.packets
  - /status.packets is a number
  - /status.pair[]
  - /status.pair[] is a number
  - /status.policy
  - /status.policy is text
  - /status.radio_up
  - /status.radio_up is a boolean
  - /status.rate_names[]
  - /status.rate_names[] is text
  - /status.rates_mbps[]
  - /status.rates_mbps[] is a number
  - /status.readings.late_bursts
  - /status.readings.late_bursts is a number
  - /status.readings.lead_s
  - /status.readings.lead_s is a number
  - /status.readings.overflows
  - /status.readings.overflows is a number
  - /status.received_mbps
  - /status.received_mbps is a number
  - /status.seed
  - /status.seed is a number
  - /status.throughput_mbps
  - /status.throughput_mbps is a number
  - /status.uptime_s
  - /status.uptime_s is a number
  - another route gives 404
  - linkpilot_airtime_seconds is a counter
  - linkpilot_airtime_seconds_total
  - linkpilot_airtime_seconds_total channel
  - linkpilot_airtime_seconds_total mcs
  - linkpilot_build_info
  - linkpilot_build_info adapter
  - linkpilot_build_info is a gauge
  - linkpilot_build_info mac
  - linkpilot_build_info policy
  - linkpilot_build_info role
  - linkpilot_build_info version
  - linkpilot_channel_frequency_hertz
  - linkpilot_channel_frequency_hertz channel
  - linkpilot_channel_frequency_hertz is a gauge
  - linkpilot_channel_granted
  - linkpilot_channel_granted channel
  - linkpilot_channel_granted is a gauge
  - linkpilot_channel_switches is a counter
  - linkpilot_channel_switches_total
  - linkpilot_datagram_delay_seconds is a histogram
  - linkpilot_datagram_delay_seconds_bucket
  - linkpilot_datagram_delay_seconds_bucket le
  - linkpilot_datagram_delay_seconds_count
  - linkpilot_datagram_delay_seconds_sum
  - linkpilot_datagrams_delivered is a counter
  - linkpilot_datagrams_delivered_total
  - linkpilot_datagrams_dropped is a counter
  - linkpilot_datagrams_dropped_total
  - linkpilot_datagrams_dropped_total cause=age
  - linkpilot_datagrams_dropped_total cause=codel
  - linkpilot_datagrams_dropped_total cause=full
  - linkpilot_datagrams_dropped_total cause=socket
  - linkpilot_datagrams_dropped_total cause=tries
  - linkpilot_datagrams_offered is a counter
  - linkpilot_datagrams_offered_total
  - linkpilot_datagrams_queued
  - linkpilot_datagrams_queued is a gauge
  - linkpilot_datagrams_received is a counter
  - linkpilot_datagrams_received_total
  - linkpilot_datagrams_unwritable is a counter
  - linkpilot_datagrams_unwritable_total
  - linkpilot_decision_seconds is a histogram
  - linkpilot_decision_seconds_bucket
  - linkpilot_decision_seconds_bucket le
  - linkpilot_decision_seconds_count
  - linkpilot_decision_seconds_sum
  - linkpilot_delivered_bytes is a counter
  - linkpilot_delivered_bytes_total
  - linkpilot_excluded_channels
  - linkpilot_excluded_channels is a gauge
  - linkpilot_excluded_rates
  - linkpilot_excluded_rates is a gauge
  - linkpilot_explorations is a counter
  - linkpilot_explorations_total
  - linkpilot_grant_expiry_timestamp_seconds
  - linkpilot_grant_expiry_timestamp_seconds is a gauge
  - linkpilot_granted_channels
  - linkpilot_granted_channels is a gauge
  - linkpilot_ignored_frames is a counter
  - linkpilot_ignored_frames_total
  - linkpilot_ignored_frames_total cause=echoed
  - linkpilot_ignored_frames_total cause=foreign
  - linkpilot_ignored_frames_total cause=forged
  - linkpilot_ignored_frames_total cause=late
  - linkpilot_ignored_frames_total cause=malformed
  - linkpilot_ignored_frames_total cause=replayed
  - linkpilot_ignored_frames_total cause=stale
  - linkpilot_ignored_frames_total cause=ungranted
  - linkpilot_late_bursts is a counter
  - linkpilot_late_bursts_total
  - linkpilot_lead_seconds
  - linkpilot_lead_seconds is a gauge
  - linkpilot_leader_frequency_hertz
  - linkpilot_leader_frequency_hertz is a gauge
  - linkpilot_leader_rate_bytes_per_second
  - linkpilot_leader_rate_bytes_per_second is a gauge
  - linkpilot_link_seconds is a counter
  - linkpilot_link_seconds_total
  - linkpilot_oracle_bytes is a counter
  - linkpilot_oracle_bytes_total
  - linkpilot_overflows is a counter
  - linkpilot_overflows_total
  - linkpilot_packet_log_lost_lines is a counter
  - linkpilot_packet_log_lost_lines_total
  - linkpilot_packets is a counter
  - linkpilot_packets_total
  - linkpilot_packets_total channel
  - linkpilot_packets_total mcs
  - linkpilot_packets_total result=ack
  - linkpilot_packets_total result=fault
  - linkpilot_packets_total result=nack
  - linkpilot_radio_up
  - linkpilot_radio_up is a gauge
  - linkpilot_rate_bytes_per_second
  - linkpilot_rate_bytes_per_second is a gauge
  - linkpilot_rate_bytes_per_second mcs
  - linkpilot_received_bytes is a counter
  - linkpilot_received_bytes_total
  - linkpilot_reload_failures is a counter
  - linkpilot_reload_failures_total
  - linkpilot_round_trip_seconds is a histogram
  - linkpilot_round_trip_seconds_bucket
  - linkpilot_round_trip_seconds_bucket le
  - linkpilot_round_trip_seconds_count
  - linkpilot_round_trip_seconds_sum
  - linkpilot_spectrum_failures is a counter
  - linkpilot_spectrum_failures_total
  - linkpilot_stray_outcomes is a counter
  - linkpilot_stray_outcomes_total
  - linkpilot_window_packets
  - linkpilot_window_packets is a gauge
  - log.level
  - log.level is text
  - log.message
  - log.message is text
  - log.process
  - log.process is text
  - log.time
  - log.time is text
  - packet log.channel
  - packet log.channel is text
  - packet log.mcs
  - packet log.mcs is text
  - packet log.rate_mbps
  - packet log.rate_mbps is a number
  - packet log.result
  - packet log.result is text
  - packet log.seq
  - packet log.seq is a number
  - packet log.snr_db
  - packet log.snr_db is a number
  - packet log.time_s
  - packet log.time_s is a number
  - packet log.unix_s
  - packet log.unix_s is a number
  - run.acked
  - run.acked is a number
  - run.adapter
  - run.adapter is text
  - run.channel_switches
  - run.channel_switches is a number
  - run.datagrams.delivered
  - run.datagrams.delivered is a number
  - run.datagrams.dropped.age
  - run.datagrams.dropped.age is a number
  - run.datagrams.dropped.codel
  - run.datagrams.dropped.codel is a number
  - run.datagrams.dropped.full
  - run.datagrams.dropped.full is a number
  - run.datagrams.dropped.socket
  - run.datagrams.dropped.socket is a number
  - run.datagrams.dropped.tries
  - run.datagrams.dropped.tries is a number
  - run.datagrams.offered
  - run.datagrams.offered is a number
  - run.datagrams.queued
  - run.datagrams.queued is a number
  - run.datagrams.received
  - run.datagrams.received is a number
  - run.datagrams.unwritable
  - run.datagrams.unwritable is a number
  - run.efficiency
  - run.efficiency is a number
  - run.faults
  - run.faults is a number
  - run.link_time_s
  - run.link_time_s is a number
  - run.oracle_mbps
  - run.oracle_mbps is a number
  - run.packets
  - run.packets is a number
  - run.policy
  - run.policy is text
  - run.seed
  - run.seed is a number
  - run.throughput_mbps
  - run.throughput_mbps is a number
  - status.acked
  - status.acked is a number
  - status.adapter
  - status.adapter is text
  - status.advice
  - status.channel_switches
  - status.channel_switches is a number
  - status.channels[]
  - status.channels[] is text
  - status.datagrams.delivered
  - status.datagrams.delivered is a number
  - status.datagrams.dropped.age
  - status.datagrams.dropped.age is a number
  - status.datagrams.dropped.codel
  - status.datagrams.dropped.codel is a number
  - status.datagrams.dropped.full
  - status.datagrams.dropped.full is a number
  - status.datagrams.dropped.socket
  - status.datagrams.dropped.socket is a number
  - status.datagrams.dropped.tries
  - status.datagrams.dropped.tries is a number
  - status.datagrams.offered
  - status.datagrams.offered is a number
  - status.datagrams.queued
  - status.datagrams.queued is a number
  - status.datagrams.received
  - status.datagrams.received is a number
  - status.datagrams.unwritable
  - status.datagrams.unwritable is a number
  - status.efficiency
  - status.efficiency is a number
  - status.estimates[][]
  - status.estimates[][] is a number
  - status.faults
  - status.faults is a number
  - status.granted[]
  - status.granted[] is a number
  - status.leader[]
  - status.leader[] is a number
  - status.link_time_s
  - status.link_time_s is a number
  - status.mcs[]
  - status.mcs[] is text
  - status.oracle_mbps
  - status.oracle_mbps is a number
  - status.outage_cause
  - status.packets
  - status.packets is a number
  - status.pair[]
  - status.pair[] is a number
  - status.policy
  - status.policy is text
  - status.radio_up
  - status.radio_up is a boolean
  - status.rate_names[]
  - status.rate_names[] is text
  - status.rates_mbps[]
  - status.rates_mbps[] is a number
  - status.readings.late_bursts
  - status.readings.late_bursts is a number
  - status.readings.lead_s
  - status.readings.lead_s is a number
  - status.readings.overflows
  - status.readings.overflows is a number
  - status.received_mbps
  - status.received_mbps is a number
  - status.seed
  - status.seed is a number
  - status.throughput_mbps
  - status.throughput_mbps is a number
  - status.uptime_s
  - status.uptime_s is a number
  - the grant file allows channels [0]
outputs:
  check b210/initiator.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    - 925 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.52544
    - 0.78404
    - 1.056412
    - 1.564945
    - 2.069108
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: uhd
    mac: streaming
    role: initiator
    hops_by: retuning
    traffic: tun
    spectrum: static
  check b210/responder.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    - 925 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.52544
    - 0.78404
    - 1.056412
    - 1.564945
    - 2.069108
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: uhd
    mac: streaming
    role: responder
    hops_by: retuning
    traffic: tun
    spectrum: static
  check companion/emulated.yaml --json:
  - channels:
    - 510 MHz
    mcs:
    - bpsk-1/2
    - qpsk-1/2
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 2.884615
    - 5.681818
    - 11.029412
    - 16.129032
    - 25.423729
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: mixing
    traffic: saturate
    spectrum: static
  check companion/usrp.yaml --json:
  - channels:
    - 2.412 GHz
    - 2.437 GHz
    - 2.462 GHz
    mcs:
    - bpsk-1/2
    - qpsk-1/2
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.288462
    - 0.568182
    - 1.102941
    - 1.612903
    - 2.083333
    overhead_s: 0.0
    retune_s: 0.01
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check ethernet-usrp/initiator.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    - 925 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.52544
    - 0.78404
    - 1.056412
    - 1.564945
    - 2.069108
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: uhd
    mac: streaming
    role: initiator
    hops_by: retuning
    traffic: tun
    spectrum: static
  check ethernet-usrp/responder.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    - 925 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.52544
    - 0.78404
    - 1.056412
    - 1.564945
    - 2.069108
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: uhd
    mac: streaming
    role: responder
    hops_by: retuning
    traffic: tun
    spectrum: static
  check examples/emulated.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 5.681818
    - 8.426966
    - 11.029412
    - 16.129032
    - 20.833333
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check examples/loopback.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 5.681818
    - 8.426966
    - 11.029412
    - 16.129032
    - 20.833333
    - 25.423729
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: loopback
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check examples/lyrtech.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    - 600 MHz
    mcs:
    - qpsk-1/2
    - qpsk-2/3
    - qpsk-3/4
    waveform: short
    rates_mbps:
    - 4.5
    - 6.0
    - 6.75
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: lyrtech
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check examples/mimo.yaml --json:
  - channels:
    - 5180 MHz
    - 5200 MHz
    mcs:
    - 1ss bpsk-3/4
    - 1ss 16qam-1/2
    - 1ss 64qam-2/3
    - 2ss bpsk-3/4
    - 2ss 16qam-1/2
    - 2ss 64qam-2/3
    waveform: short
    rates_mbps:
    - 13.0
    - 26.0
    - 39.0
    - 26.0
    - 52.0
    - 78.0
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: loopback
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check examples/soapy-bench.yaml --json:
  - channels:
    - 914 MHz
    - 915 MHz
    - 916 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.577506
    - 0.85964
    - 1.137495
    - 1.680751
    - 2.208013
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: soapy
    mac: streaming
    role: bench
    hops_by: mixing
    traffic: saturate
    spectrum: static
  check examples/tun-initiator.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 3.343985
    - 4.994104
    - 6.618974
    - 9.771987
    - 12.826326
    - 15.864725
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: streaming
    role: initiator
    hops_by: retuning
    traffic: tun
    spectrum: static
  check examples/tun-responder.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 3.343985
    - 4.994104
    - 6.618974
    - 9.771987
    - 12.826326
    - 15.864725
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: streaming
    role: responder
    hops_by: retuning
    traffic: tun
    spectrum: static
  check examples/udp.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 5.681818
    - 8.426966
    - 11.029412
    - 16.129032
    - 20.833333
    - 25.423729
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: loopback
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: udp
    spectrum: file
  check examples/usrp-bench.yaml --json:
  - channels:
    - 914 MHz
    - 915 MHz
    - 916 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.577506
    - 0.85964
    - 1.137495
    - 1.680751
    - 2.208013
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: uhd
    mac: streaming
    role: bench
    hops_by: mixing
    traffic: saturate
    spectrum: static
  check examples/usrp-initiator.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    - 925 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.536721
    - 0.799361
    - 1.058294
    - 1.565354
    - 2.058496
    overhead_s: 0.0
    retune_s: 0.005
    policy: kl-ucb-u
    adapter: zeromq
    frontend: uhd
    mac: streaming
    role: initiator
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check examples/usrp-responder.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    - 925 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.536721
    - 0.799361
    - 1.058294
    - 1.565354
    - 2.058496
    overhead_s: 0.0
    retune_s: 0.005
    policy: kl-ucb-u
    adapter: zeromq
    frontend: uhd
    mac: streaming
    role: responder
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check inputs/air.yaml --json:
  - channels:
    - 2.412 GHz
    - 2.437 GHz
    mcs:
    - qpsk-1/2
    - qpsk-2/3
    - qpsk-3/4
    waveform: short
    rates_mbps:
    - 4.5
    - 6.0
    - 6.75
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: loopback
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check inputs/board.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    waveform: short
    rates_mbps:
    - 5.681818
    - 6.75
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: lyrtech
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check inputs/modes.yaml --json:
  - channels:
    - 5.18 GHz
    mcs:
    - 1ss qpsk-1/2
    - 2ss qpsk-1/2
    waveform: short
    rates_mbps:
    - 13.0
    - 26.0
    overhead_s: 0.0
    retune_s: 0.0
    policy: static
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: mixing
    traffic: saturate
    spectrum: static
  check inputs/noisy.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    mcs:
    - qpsk-1/2
    - qpsk-2/3
    - qpsk-3/4
    waveform: short
    rates_mbps:
    - 0.536721
    - 0.692921
    - 0.799361
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: streaming
    role: initiator
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check inputs/station.yaml --json:
  - channels:
    - 602 MHz
    - 603 MHz
    mcs:
    - bpsk-1/2
    - bpsk-3/4
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-3/4
    waveform: short
    rates_mbps:
    - 6.0
    - 9.0
    - 12.0
    - 18.0
    - 24.0
    - 36.0
    - 48.0
    - 54.0
    overhead_s: 0.027000000000000003
    retune_s: 0.003
    policy: tracker
    adapter: zeromq
    frontend: uhd
    mac: stop-and-wait
    role: initiator
    hops_by: mixing
    traffic: tun
    spectrum: paws
  check inputs/streaming.yaml --json:
  - channels:
    - 905 MHz
    - 915 MHz
    mcs:
    - qpsk-1/2
    - 64qam-5/6
    waveform: long
    rates_mbps:
    - 0.53241
    - 2.453085
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: soapy
    mac: streaming
    role: responder
    hops_by: retuning
    traffic: saturate
    spectrum: paws
  check scenarios/far-channels.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 3.343985
    - 4.994104
    - 6.618974
    - 9.771987
    - 12.826326
    - 15.864725
    overhead_s: 0.0
    retune_s: 0.002
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: streaming
    role: initiator
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check scenarios/office.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 5.681818
    - 8.426966
    - 11.029412
    - 16.129032
    - 20.833333
    - 25.423729
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check scenarios/oven.yaml --json:
  - channels:
    - 2.412 GHz
    - 2.437 GHz
    - 2.462 GHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 11.363636
    - 16.853933
    - 22.058824
    - 32.258065
    - 41.666667
    - 50.847458
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check scenarios/rayleigh.yaml --json:
  - channels:
    - 2.4 GHz
    - 2.41 GHz
    - 2.42 GHz
    - 2.43 GHz
    - 2.44 GHz
    mcs:
    - bpsk-1/2
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-3/4
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 6.0
    - 13.0
    - 19.5
    - 26.0
    - 39.0
    - 52.0
    - 58.5
    - 65.0
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check scenarios/testbed.yaml --json:
  - channels:
    - 510 MHz
    - 530 MHz
    - 550 MHz
    - 580 MHz
    - 600 MHz
    mcs:
    - qpsk-1/2
    - qpsk-2/3
    - qpsk-3/4
    waveform: short
    rates_mbps:
    - 4.5
    - 6.0
    - 6.75
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: stop-and-wait
    role: bench
    hops_by: retuning
    traffic: saturate
    spectrum: static
  check scenarios/two-stations.yaml --json:
  - channels:
    - 602 MHz
    - 603 MHz
    - 604 MHz
    - 605 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    - 64qam-5/6
    waveform: short
    rates_mbps:
    - 0.536721
    - 0.799361
    - 1.058294
    - 1.565354
    - 2.058496
    - 2.555584
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: emulated
    mac: streaming
    role: initiator
    hops_by: mixing
    traffic: saturate
    spectrum: static
  check soapy/initiator.yaml --json:
  - channels:
    - 914.25 MHz
    - 915.75 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.52544
    - 0.78404
    - 1.056412
    - 1.564945
    - 2.069108
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: soapy
    mac: streaming
    role: initiator
    hops_by: mixing
    traffic: tun
    spectrum: static
  check soapy/responder.yaml --json:
  - channels:
    - 914.25 MHz
    - 915.75 MHz
    mcs:
    - qpsk-1/2
    - qpsk-3/4
    - 16qam-1/2
    - 16qam-3/4
    - 64qam-2/3
    waveform: short
    rates_mbps:
    - 0.52544
    - 0.78404
    - 1.056412
    - 1.564945
    - 2.069108
    overhead_s: 0.0
    retune_s: 0.0
    policy: kl-ucb-u
    adapter: zeromq
    frontend: soapy
    mac: streaming
    role: responder
    hops_by: mixing
    traffic: tun
    spectrum: static
  bounds export.csv --at 0.015 --json:
  - c_i: 67.06650516987698
    c_u: 62.58297881771905
    c_u_upper: 2662108.251380309
    c_gu: 65.91144718856377
    c_crs_t: 4128435.654771003
    why_undefined: {}
    monotone: true
    unimodal: true
    graphically_unimodal: true
    breaks:
      monotone: []
      unimodal: []
      graphically_unimodal: []
    ties:
      monotone: []
      unimodal:
      - channel: 2.437 GHz
        rate_mbps: 6.75
      graphically_unimodal: []
    suits: kl-ucb-u
    why_it_suits: the graph leads from every pair up to the best
    best_pairs:
    - channel: 2.412 GHz
      rate_mbps: 6.0
    best_mbps: 4.400310828799764
    at_s: 0.015
    changes_over_time: true
    seed: null
  bounds survey.csv --at 0.015 --json:
  - c_i: 28.213179583012852
    c_u: null
    c_u_upper: null
    c_gu: 25.064152060375424
    c_crs_t: null
    why_undefined:
      c_u: the table is not monotone
      c_u_upper: the table is not monotone
      c_crs_t: the table is not monotone
    monotone: false
    unimodal: true
    graphically_unimodal: true
    breaks:
      monotone:
      - channel: 2.412 GHz
        rate_mbps: 6.0
      unimodal: []
      graphically_unimodal: []
    ties:
      monotone: []
      unimodal:
      - channel: 2.437 GHz
        rate_mbps: 6.0
      - channel: 2.437 GHz
        rate_mbps: 6.75
      graphically_unimodal:
      - channel: 2.437 GHz
        rate_mbps: 6.75
    suits: kl-ucb-u
    why_it_suits: the graph leads from every pair up to the best
    best_pairs:
    - channel: 2.412 GHz
      rate_mbps: 6.0
    best_mbps: 2.4000000000000004
    at_s: 0.015
    changes_over_time: true
    seed: null
  bounds examples/data/mimo.csv --graph examples/data/mimo-graph.yaml --json:
  - c_i: 155.8946474008279
    c_u: null
    c_u_upper: null
    c_gu: 103.03951504670198
    c_crs_t: null
    why_undefined:
      c_u: with MIMO modes, rates rise only within a mode
      c_u_upper: with MIMO modes, rates rise only within a mode
      c_crs_t: with MIMO modes, rates rise only within a mode
    monotone: true
    unimodal: true
    graphically_unimodal: true
    breaks:
      monotone: []
      unimodal: []
      graphically_unimodal: []
    ties:
      monotone: []
      unimodal: []
      graphically_unimodal: []
    suits: kl-ucb-u
    why_it_suits: the graph leads from every pair up to the best
    best_pairs:
    - channel: 5200 MHz
      rate_mbps: 52.0
      mode: 2ss
    best_mbps: 44.199999999999996
    at_s: 0.0
    changes_over_time: false
    seed: null
output facts:
  simulate survey.csv --policy kl-ucb-u --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
  simulate survey.csv --policy tracker --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
  simulate survey.csv --policy kl-ucb --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
  simulate survey.csv --policy crs-t --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
  simulate survey.csv --policy thompson --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
  simulate survey.csv --policy minstrel --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
  simulate survey.csv --policy static --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
  simulate examples/data/mimo.csv --runs 2 --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].efficiency_ci95'
  - '[].efficiency_ci95 is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].link_time_s_ci95'
  - '[].link_time_s_ci95 is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].oracle_mbps_ci95'
  - '[].oracle_mbps_ci95 is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].regret'
  - '[].regret is a number'
  - '[].regret_ci95'
  - '[].regret_ci95 is a number'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_efficiency_ci95'
  - '[].static_efficiency_ci95 is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].static_mbps_ci95'
  - '[].static_mbps_ci95 is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].throughput_mbps_ci95'
  - '[].throughput_mbps_ci95 is a number'
  - '[].window'
  - '[].window is text'
  simulate survey.csv --policy examples/own_policy.py:Greedy --packets 30 --seed 1 --workers 1 --json:
  - '[].acked'
  - '[].acked is a number'
  - '[].adapter'
  - '[].adapter is text'
  - '[].channel_switches'
  - '[].channel_switches is a number'
  - '[].efficiency'
  - '[].efficiency is a number'
  - '[].faults'
  - '[].faults is a number'
  - '[].link_time_s'
  - '[].link_time_s is a number'
  - '[].oracle_mbps'
  - '[].oracle_mbps is a number'
  - '[].packets'
  - '[].packets is a number'
  - '[].policy'
  - '[].policy is text'
  - '[].runs'
  - '[].runs is a number'
  - '[].seed'
  - '[].seed is a number'
  - '[].static_efficiency'
  - '[].static_efficiency is a number'
  - '[].static_mbps'
  - '[].static_mbps is a number'
  - '[].throughput_mbps'
  - '[].throughput_mbps is a number'
  - '[].window'
  - '[].window is text'
library:
- a burst is complex64, at a power of 0.0625
- a reception has burst_start
- a reception has cfo
- a reception has clipping
- a reception has end
- a reception has evm_db
- a reception has mcs
- a reception has payload
- a reception has seq
- a reception has snr_db
- a trace has channels
- a trace has modes
- a trace has rates_mbps
- a trace has success
- a trace has times_s
- a trace's success has the shape (2, 2, 3)
- after one burst, bad_headers is 0
- after one burst, bad_payloads is 0
- after one burst, preambles is 1
- after one burst, receiving is False
- simulate[].acked
- simulate[].acked is a number
- simulate[].adapter
- simulate[].adapter is text
- simulate[].channel_switches
- simulate[].channel_switches is a number
- simulate[].efficiency
- simulate[].efficiency is a number
- simulate[].faults
- simulate[].faults is a number
- simulate[].link_time_s
- simulate[].link_time_s is a number
- simulate[].oracle_mbps
- simulate[].oracle_mbps is a number
- simulate[].packets
- simulate[].packets is a number
- simulate[].policy
- simulate[].policy is text
- simulate[].runs
- simulate[].runs is a number
- simulate[].seed
- simulate[].seed is a number
- simulate[].series.channel[]
- simulate[].series.channel[] is text
- simulate[].series.oracle_mbps[]
- simulate[].series.oracle_mbps[] is a number
- simulate[].series.packets[]
- simulate[].series.packets[] is a number
- simulate[].series.rate_mbps[]
- simulate[].series.rate_mbps[] is a number
- simulate[].series.regret[]
- simulate[].series.throughput_mbps[]
- simulate[].series.throughput_mbps[] is a number
- simulate[].series.time_s[]
- simulate[].series.time_s[] is a number
- simulate[].static_efficiency
- simulate[].static_efficiency is a number
- simulate[].static_mbps
- simulate[].static_mbps is a number
- simulate[].throughput_mbps
- simulate[].throughput_mbps is a number
- simulate[].window
- simulate[].window is text
messages:
  commands:
    hello: 0709070200047479706502000568656c6c6f090702000773657373696f6e0305276361090702000776657273696f6e0300000001090702000672657461696e00090702000a6772616e7465645f687a02000b3531303030303030302e30090702000f6772616e7465645f756e74696c5f730441dacb673eac21d0090702000d6772616e7465645f666f725f73044008000000000000090702000c6772616e7465645f61745f73044096e812a34ebded060a00000000000100
    send: 0709070200047479706502000473656e64090702000773657373696f6e03052763610907020007667265715f687a0441be65fb8000000009070200036d63730200087170736b2d312f320907020003736571030000000009070200066c6966655f7304404df995ea7c4f00060a00000005dc0100013b5d87e6000000000000000000000700266120646174616772616d20746861742077617320616c7265616479206f6e206974732077617900000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000
  events:
    outcome: 070907020004747970650200076f7574636f6d65090702000773657373696f6e0305276361090702000373657103000000000907020006726573756c7402000361636b090702000674696d655f73043f61767fb91dc35f090702000961697274696d655f73043f614d2f5dbb9cfa0907020006736e725f6462044033d525a3f80479090702000b6f7261636c655f6d6270730440168469d334a90b060a00000000000100
    received: 070907020004747970650200087265636569766564090702000773657373696f6e0305276361090702000673657269616c0d11b9aa165b5d8aa9060a00000005dc0100013b5d87e6000000000000000000000700266120646174616772616d20746861742077617320616c7265616479206f6e206974732077617900000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000
    hello: 0709070200047479706502000568656c6c6f090702000773657373696f6e0305276361090702000776657273696f6e030000000109070200066c6561645f73040000000000000000090702000b6c6174655f627572737473030000000009070200096f766572666c6f77730300000000090702000c66697273745f73657269616c0d11b9aa165b5d8aa9090702000b6e6578745f73657269616c0d11b9aa165b5d8aa9060a00000000000100
optional keys:
  commands:
    hello:
      bytes: 0709070200047479706502000568656c6c6f090702000773657373696f6e03000004d2090702000776657273696f6e0300000001090702000672657461696e00090702000b726561645f73657269616c0d1000000000000009090702000b646f6e655f73657269616c0d100000000000000409070200067265706c617900090702000f626f6f6b6d61726b5f73747265616d0d00000000b2d05e010907020011626f6f6b6d61726b5f706f736974696f6e0300012cc8090702000a6772616e7465645f687a0200173531303030303030302e302c3533303530303030302e30090702000f6772616e7465645f756e74696c5f730441dad27480a00000090702000d6772616e7465645f666f725f73044006000000000000090702000c6772616e7465645f61745f730440b0e12000000000060a00000000000100
      meaning:
      - .version = 1
      - .grant.granted_hz = (510000000.0, 530500000.0)
      - .grant.until_s = 1800000002.5
      - .grant.for_s = 2.75
      - .grant.at_s = 4321.125
      - .receipt.read_serial = 1152921504606846985
      - .receipt.done_serial = 1152921504606846980
      - .receipt.bookmark.stream = 3000000001
      - .receipt.bookmark.position = 77000
      - .receipt.replay = True
      - .receipt.quiet = False
    quiet hello:
      bytes: 0709070200047479706502000568656c6c6f090702000773657373696f6e03000004d2090702000776657273696f6e0300000001090702000672657461696e00090702000b726561645f73657269616c0d10000000000000090907020005717569657400060a00000000000100
      meaning:
      - .version = 1
      - .receipt.read_serial = 1152921504606846985
      - .receipt.replay = False
      - .receipt.quiet = True
    send:
      bytes: 0709070200047479706502000473656e64090702000773657373696f6e03000004d2090702000373657103000000290907020007667265715f687a0441be65fb8000000009070200036d63730200087170736b2d312f3209070200046d6f6465020003327373090702000669646c655f73043fd000000000000009070200076261636b6c6f670009070200066c6966655f73043ff8000000000000060a000000000501007468657265
      meaning:
      - .seq = 41
      - .freq_hz = 510000000.0
      - .mcs = 'qpsk-1/2'
      - .payload = b'there'
      - .mode = '2ss'
      - .idle_s = 0.25
      - .backlog = True
      - .life_s = 1.5
  events:
    hello:
      bytes: 0709070200047479706502000568656c6c6f090702000773657373696f6e03000004d2090702000776657273696f6e030000000109070200056168656164030000001809070200106d616c666f726d65645f6672616d65730300000065090702000e666f726569676e5f6672616d65730300000066090702000d666f726765645f6672616d65730300000067090702000f7265706c617965645f6672616d65730300000068090702000c7374616c655f6672616d65730300000069090702000d6563686f65645f6672616d6573030000006a090702000b6c6174655f6672616d6573030000006b0907020010756e6772616e7465645f6672616d6573030000006c090702000972785f736e725f6462044035800000000000090702000974785f736e725f6462044032400000000000090702000972785f63666f5f687a04c09c9a0000000000090702000972785f65766d5f646204c038c00000000000090702000b72785f636c697070696e67043f60624dd2f1a9fc09070200066c6561645f73043f889374bc6a7efa090702000b6c6174655f627572737473030000001f09070200096f766572666c6f7773030000001d090702000674756e655f73043f6b089a027525460907020008616e737765725f73043f7d14e3bcd35a86090702000c6f75746167655f63617573650200056e6f697365090702000c66697273745f73657269616c0d1000000000000002090702000b6e6578745f73657269616c0d100000000000000b090702000f626f6f6b6d61726b5f73747265616d0d00000000b2d05e010907020011626f6f6b6d61726b5f706f736974696f6e0300012cc8060a00000000000100
      meaning:
      - .version = 1
      - .ignored.malformed = 101
      - .ignored.foreign = 102
      - .ignored.forged = 103
      - .ignored.replayed = 104
      - .ignored.stale = 105
      - .ignored.echoed = 106
      - .ignored.late = 107
      - .ignored.ungranted = 108
      - .ahead = 24
      - .readings.rx_snr_db = 21.5
      - .readings.tx_snr_db = 18.25
      - .readings.rx_cfo_hz = -1830.5
      - .readings.rx_evm_db = -24.75
      - .readings.rx_clipping = 0.002
      - .readings.lead_s = 0.012
      - .readings.late_bursts = 31.0
      - .readings.overflows = 29.0
      - .readings.tune_s = 0.0033
      - .readings.answer_s = 0.0071
      - .readings.outage_cause = 'noise'
      - .retained.first_serial = 1152921504606846978
      - .retained.next_serial = 1152921504606846987
      - .retained.bookmark.stream = 3000000001
      - .retained.bookmark.position = 77000
    ack:
      bytes: 070907020004747970650200076f7574636f6d65090702000773657373696f6e03000004d2090702000373657103000000290907020006726573756c7402000361636b090702000674696d655f73044029000000000000090702000961697274696d655f73043f56f0068db8bac70907020006736e725f6462044031800000000000090702000b6f7261636c655f6d62707304400a00000000000009070200046d6f7265000907020005616865616403000000060907020007667265715f687a0441bf97288000000009070200036d63730200087170736b2d332f34060a00000000000100
      meaning:
      - .seq = 41
      - .result = 'ack'
      - .time_s = 12.5
      - .airtime_s = 0.0014
      - .snr_db = 17.5
      - .oracle_mbps = 3.25
      - .more = True
      - .ahead = 6
      - .freq_hz = 530000000.0
      - .mcs = 'qpsk-3/4'
    fault:
      bytes: 070907020004747970650200076f7574636f6d65090702000773657373696f6e03000004d20907020003736571030000002a0907020006726573756c740200056661756c740907020006726561736f6e020007746f6f206f6c6409070200056168656164030000000009070200076578706972656400060a00000000000100
      meaning:
      - .seq = 42
      - .result = 'fault'
      - .reason = 'too old'
      - .ahead = 0
      - .expired = True
    received:
      bytes: 070907020004747970650200087265636569766564090702000773657373696f6e03000004d2090702000673657269616c0d100000000000000a060a000000000401006261636b
      meaning:
      - .payload = b'back'
      - .serial = 1152921504606846986
readings:
- linkpilot_airtime_seconds is a counter
- linkpilot_airtime_seconds_total
- linkpilot_airtime_seconds_total channel
- linkpilot_airtime_seconds_total mcs
- linkpilot_build_info
- linkpilot_build_info adapter
- linkpilot_build_info is a gauge
- linkpilot_build_info mac
- linkpilot_build_info policy
- linkpilot_build_info role
- linkpilot_build_info version
- linkpilot_carrier_offset_hertz
- linkpilot_carrier_offset_hertz is a gauge
- linkpilot_carrier_offset_hertz {} shows rx_cfo_hz
- linkpilot_channel_frequency_hertz
- linkpilot_channel_frequency_hertz channel
- linkpilot_channel_frequency_hertz is a gauge
- linkpilot_channel_granted
- linkpilot_channel_granted channel
- linkpilot_channel_granted is a gauge
- linkpilot_channel_switches is a counter
- linkpilot_channel_switches_total
- linkpilot_clipping_ratio
- linkpilot_clipping_ratio is a gauge
- linkpilot_clipping_ratio {} shows rx_clipping
- linkpilot_datagram_delay_seconds is a histogram
- linkpilot_datagram_delay_seconds_bucket
- linkpilot_datagram_delay_seconds_bucket le
- linkpilot_datagram_delay_seconds_count
- linkpilot_datagram_delay_seconds_sum
- linkpilot_datagrams_delivered is a counter
- linkpilot_datagrams_delivered_total
- linkpilot_datagrams_dropped is a counter
- linkpilot_datagrams_dropped_total
- linkpilot_datagrams_dropped_total cause=age
- linkpilot_datagrams_dropped_total cause=codel
- linkpilot_datagrams_dropped_total cause=full
- linkpilot_datagrams_dropped_total cause=socket
- linkpilot_datagrams_dropped_total cause=tries
- linkpilot_datagrams_offered is a counter
- linkpilot_datagrams_offered_total
- linkpilot_datagrams_queued
- linkpilot_datagrams_queued is a gauge
- linkpilot_datagrams_received is a counter
- linkpilot_datagrams_received_total
- linkpilot_datagrams_unwritable is a counter
- linkpilot_datagrams_unwritable_total
- linkpilot_decision_seconds is a histogram
- linkpilot_decision_seconds_bucket
- linkpilot_decision_seconds_bucket le
- linkpilot_decision_seconds_count
- linkpilot_decision_seconds_sum
- linkpilot_delivered_bytes is a counter
- linkpilot_delivered_bytes_total
- linkpilot_evm_decibels
- linkpilot_evm_decibels is a gauge
- linkpilot_evm_decibels {} shows rx_evm_db
- linkpilot_excluded_channels
- linkpilot_excluded_channels is a gauge
- linkpilot_excluded_rates
- linkpilot_excluded_rates is a gauge
- linkpilot_explorations is a counter
- linkpilot_explorations_total
- linkpilot_granted_channels
- linkpilot_granted_channels is a gauge
- linkpilot_ignored_frames is a counter
- linkpilot_ignored_frames_total
- linkpilot_ignored_frames_total cause=echoed
- linkpilot_ignored_frames_total cause=foreign
- linkpilot_ignored_frames_total cause=forged
- linkpilot_ignored_frames_total cause=late
- linkpilot_ignored_frames_total cause=malformed
- linkpilot_ignored_frames_total cause=replayed
- linkpilot_ignored_frames_total cause=stale
- linkpilot_ignored_frames_total cause=ungranted
- 'linkpilot_ignored_frames_total {''cause'': ''echoed''} shows echoed_frames'
- 'linkpilot_ignored_frames_total {''cause'': ''foreign''} shows foreign_frames'
- 'linkpilot_ignored_frames_total {''cause'': ''forged''} shows forged_frames'
- 'linkpilot_ignored_frames_total {''cause'': ''late''} shows late_frames'
- 'linkpilot_ignored_frames_total {''cause'': ''malformed''} shows malformed_frames'
- 'linkpilot_ignored_frames_total {''cause'': ''replayed''} shows replayed_frames'
- 'linkpilot_ignored_frames_total {''cause'': ''stale''} shows stale_frames'
- 'linkpilot_ignored_frames_total {''cause'': ''ungranted''} shows ungranted_frames'
- linkpilot_late_bursts is a counter
- linkpilot_late_bursts_total
- linkpilot_late_bursts_total {} shows late_bursts
- linkpilot_lead_seconds
- linkpilot_lead_seconds is a gauge
- linkpilot_lead_seconds {} shows lead_s
- linkpilot_link_seconds is a counter
- linkpilot_link_seconds_total
- linkpilot_overflows is a counter
- linkpilot_overflows_total
- linkpilot_overflows_total {} shows overflows
- linkpilot_packets is a counter
- linkpilot_packets_total
- linkpilot_packets_total channel
- linkpilot_packets_total mcs
- linkpilot_packets_total result=ack
- linkpilot_packets_total result=fault
- linkpilot_packets_total result=nack
- linkpilot_radio_up
- linkpilot_radio_up is a gauge
- linkpilot_rate_bytes_per_second
- linkpilot_rate_bytes_per_second is a gauge
- linkpilot_rate_bytes_per_second mcs
- linkpilot_received_bytes is a counter
- linkpilot_received_bytes_total
- linkpilot_reload_failures is a counter
- linkpilot_reload_failures_total
- linkpilot_round_trip_seconds is a histogram
- linkpilot_round_trip_seconds_bucket
- linkpilot_round_trip_seconds_bucket le
- linkpilot_round_trip_seconds_count
- linkpilot_round_trip_seconds_sum
- linkpilot_snr_decibels
- linkpilot_snr_decibels direction
- linkpilot_snr_decibels is a gauge
- 'linkpilot_snr_decibels {''direction'': ''received''} shows rx_snr_db'
- 'linkpilot_snr_decibels {''direction'': ''sent''} shows tx_snr_db'
- linkpilot_stray_outcomes is a counter
- linkpilot_stray_outcomes_total
- linkpilot_window_packets
- linkpilot_window_packets is a gauge
- status.acked
- status.acked is a number
- status.adapter
- status.adapter is text
- status.advice
- status.advice is text
- status.channel_switches
- status.channel_switches is a number
- status.channels[]
- status.channels[] is text
- status.datagrams.delivered
- status.datagrams.delivered is a number
- status.datagrams.dropped.age
- status.datagrams.dropped.age is a number
- status.datagrams.dropped.codel
- status.datagrams.dropped.codel is a number
- status.datagrams.dropped.full
- status.datagrams.dropped.full is a number
- status.datagrams.dropped.socket
- status.datagrams.dropped.socket is a number
- status.datagrams.dropped.tries
- status.datagrams.dropped.tries is a number
- status.datagrams.offered
- status.datagrams.offered is a number
- status.datagrams.queued
- status.datagrams.queued is a number
- status.datagrams.received
- status.datagrams.received is a number
- status.datagrams.unwritable
- status.datagrams.unwritable is a number
- status.estimates[][]
- status.faults
- status.faults is a number
- status.granted[]
- status.granted[] is a number
- status.leader[]
- status.leader[] is a number
- status.link_time_s
- status.link_time_s is a number
- status.mcs[]
- status.mcs[] is text
- status.outage_cause
- status.outage_cause is text
- status.outage_cause shows outage_cause
- status.packets
- status.packets is a number
- status.pair
- status.policy
- status.policy is text
- status.radio_up
- status.radio_up is a boolean
- status.rate_names[]
- status.rate_names[] is text
- status.rates_mbps[]
- status.rates_mbps[] is a number
- status.readings.answer_s
- status.readings.answer_s is a number
- status.readings.answer_s shows answer_s
- status.readings.late_bursts
- status.readings.late_bursts is a number
- status.readings.late_bursts shows late_bursts
- status.readings.lead_s
- status.readings.lead_s is a number
- status.readings.lead_s shows lead_s
- status.readings.overflows
- status.readings.overflows is a number
- status.readings.overflows shows overflows
- status.readings.rx_cfo_hz
- status.readings.rx_cfo_hz is a number
- status.readings.rx_cfo_hz shows rx_cfo_hz
- status.readings.rx_clipping
- status.readings.rx_clipping is a number
- status.readings.rx_clipping shows rx_clipping
- status.readings.rx_evm_db
- status.readings.rx_evm_db is a number
- status.readings.rx_evm_db shows rx_evm_db
- status.readings.rx_snr_db
- status.readings.rx_snr_db is a number
- status.readings.rx_snr_db shows rx_snr_db
- status.readings.tune_s
- status.readings.tune_s is a number
- status.readings.tune_s shows tune_s
- status.readings.tx_snr_db
- status.readings.tx_snr_db is a number
- status.readings.tx_snr_db shows tx_snr_db
- status.received_mbps
- status.received_mbps is a number
- status.seed
- status.seed is a number
- status.throughput_mbps
- status.throughput_mbps is a number
- status.uptime_s
- status.uptime_s is a number
air frames:
  open:
  - 011234000200000000000000002606c63aabe67338000864700007c83000000000
  - 0112340105424d9e453a96aca42606c63aabe67338000864700007c83000000000
  - 0112340001424d9e453a96aca42606c63aabe67339000864700007c83000000000
  - 0112340103424d9e453a96aca42606c63aabe67339000864700007c83000000000
  - 0112340000424d9e453a96aca42606c63aabe6733a0007c8300007c830000000007468657265
  - 0112340104424d9e453a96aca42606c63aabe6733a0007c8300007c83000000000
  - 0112340100424d9e453a96aca42606c63aabe6733a0007c8300007c830000000006261636b
  - 0112340001424d9e453a96aca42606c63aabe6733b0007c83000086470abe6733a
  - 0112340103424d9e453a96aca42606c63aabe6733b0007c8300008647000000000
  - 0112340000424d9e453a96aca42606c63aabe6733c0008647000086470abe6733a686f70706564
  - 0112340103424d9e453a96aca42606c63aabe6733c000864700008647000000000
  keyed:
  - 011234000200000000000000000e62d38eb78d15d0000864700007c830000000007c6ef65414440bc54d244d92e7a5e859
  - 0112340105e421e0d09dbf0cda0e62d38eb78d15d0000864700007c83000000000007c0f5f099d2b51b968563f7409a334
  - 0112340001e421e0d09dbf0cda0e62d38eb78d15d1000864700007c83000000000b0fb8ab7fb08feb528a30c1577da297d
  - 0112340103e421e0d09dbf0cda0e62d38eb78d15d1000864700007c830000000007ea3c62624300bf60832e640a4d92cfe
  - 0112340000e421e0d09dbf0cda0e62d38eb78d15d20007c8300007c8300000000074686572650237019cc2c92560bd13aa0e5fd47c4a
  - 0112340104e421e0d09dbf0cda0e62d38eb78d15d20007c8300007c8300000000024f6946f474851634aa1585dc8542e7e
  - 0112340100e421e0d09dbf0cda0e62d38eb78d15d20007c8300007c830000000006261636babcd1a066ca6f685aaab60b5a3e01e47
  - 0112340001e421e0d09dbf0cda0e62d38eb78d15d30007c83000086470b78d15d2f78652b254ecc272595d43cb0437f599
  - 0112340103e421e0d09dbf0cda0e62d38eb78d15d30007c8300008647000000000991a76281693cbbb478698f4562a12f1
  - 0112340000e421e0d09dbf0cda0e62d38eb78d15d40008647000086470b78d15d2686f707065646a676971100dc69a454af1ce168e8702
  - 0112340103e421e0d09dbf0cda0e62d38eb78d15d4000864700008647000000000b24c789d6fb71c67a3e1d51afd574c1d
streaming frames:
- sender: initiator
  kind: CALL
  nonces: ''
  number: 0
  body: &id001
    nonce: a1a2a3a4a5a6a7a8
    cycles:
    - start: -2403
      gap: 2400
      channels:
      - 3
      - 5
      lengths:
      - 1600
      - 9616
  keyed: false
  bytes: 2012345e00a1a2a3a4a5a6a7a8e31201010305960164d904614e6e61
- sender: responder
  kind: ANSWER
  nonces: a1a2a3a4a5a6a7a8
  number: 0
  body: &id002
    nonce: b1b2b3b4b5b6b7b8
    lead: 14400
    settle: 3312
    called_on: 3
  keyed: false
  bytes: 251234fe00b1b2b3b4b5b6b7b88407cf01037a208ea0
- sender: initiator
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 300
  body: &id003
    bitmap:
      highest: 70001
      holes: 34359869542
    unsettled: 37
    refusing: true
    was_deaf: false
    snr_db: 21.5
    lead: 12000
    backlog: 1648
    stay: 400016
    cycles:
    - start: -3301
      gap: 3296
      channels:
      - 5
      - 6
      lengths:
      - 4800
      - 2432
    - start: 7227
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 40555
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 73883
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 107211
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 140539
      gap: 6560
      channels:
      - 9
      - 10
      lengths:
      - 0
      - 0
  keyed: false
  bytes: 221234b4ac02f1a20495013fee0567a9c301e51903010506ce01ac0298010407080dd00f4601090a9a03000066000200087c6b16b6
- sender: initiator
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 127
  body: &id004
    bitmap:
      highest: 70001
      holes: 0
    unsettled: 37
    refusing: false
    was_deaf: true
    snr_db: 21.5
    lead: 12000
    backlog: 1648
    stay: 400016
    cycles:
    - start: -3301
      gap: 3296
      channels:
      - 5
      - 6
      lengths:
      - 4800
      - 2432
    - start: 7227
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 40555
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 73883
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 107211
      gap: 208
      channels:
      - 7
      - 8
      lengths:
      - 32000
      - 1120
    - start: 140539
      gap: 6560
      channels:
      - 9
      - 10
      lengths:
      - 0
      - 0
  keyed: false
  bytes: 221234b47ff1a20496013fee0567a9c301e51903010506ce01ac0298010407080dd00f4601090a9a030000f0e31ffa
- sender: responder
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 16384
  body: &id005
    bitmap:
      highest: 70001
      holes: 34359869542
    unsettled: 37
    refusing: false
    was_deaf: true
    snr_db: 21.5
    lead: 12000
    backlog: 1648
    stay: 400016
    demand:
      home: 4
      length: 48000
      extra_channel: 11
      extra_length: 5136
  keyed: false
  bytes: 261234b4808001f1a20496013fee0567a9c301040bb817c1026600020008641dc343
- sender: responder
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 1
  body: &id006
    bitmap:
      highest: 70001
      holes: 0
    unsettled: 37
    refusing: true
    was_deaf: false
    snr_db: 21.5
    lead: 12000
    backlog: 1648
    stay: 400016
    demand:
      home: 4
      length: 48000
      extra_channel: 11
      extra_length: 5136
  keyed: false
  bytes: 261234b401f1a20495013fee0567a9c301040bb817c102d40c719d
- sender: initiator
  kind: PACKET
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 128
  body: &id007
    payload: '7468657265'
  keyed: false
  bytes: 231234b48001746865726525ffac3c
- sender: responder
  kind: PACKET
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 4294967301
  body: &id008
    payload: 6261636b
  keyed: false
  bytes: 271234b485808080106261636bb5b2d794
- sender: bench
  kind: PACKET
  nonces: a1a2a3a4a5a6a7a8
  number: 2100000
  body: &id009
    payload: 726f756e64
  keyed: false
  bytes: 231234fea0968001726f756e64ed6d1ed5
- sender: initiator
  kind: CALL
  nonces: ''
  number: 0
  body: *id001
  keyed: true
  bytes: 2012345e00a1a2a3a4a5a6a7a8e31201010305960164d90445c51ac1554b1c38d54866b5408a0572
- sender: responder
  kind: ANSWER
  nonces: a1a2a3a4a5a6a7a8
  number: 0
  body: *id002
  keyed: true
  bytes: 251234fe00b1b2b3b4b5b6b7b88407cf010319d9243f9b450b8bf7fbe44f16ba9ac1
- sender: initiator
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 300
  body: *id003
  keyed: true
  bytes: 221234b4ac02f1a20495013fee0567a9c301e51903010506ce01ac0298010407080dd00f4601090a9a0300006600020008a6bb194829b38a97182c42f686bcf13b
- sender: initiator
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 127
  body: *id004
  keyed: true
  bytes: 221234b47ff1a20496013fee0567a9c301e51903010506ce01ac0298010407080dd00f4601090a9a030000cdcf786f1ebd1817cada6fb5ef9d40dd
- sender: responder
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 16384
  body: *id005
  keyed: true
  bytes: 261234b4808001f1a20496013fee0567a9c301040bb817c10266000200087eb85461befcea9748b7d926d2f51e38
- sender: responder
  kind: CONTROL
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 1
  body: *id006
  keyed: true
  bytes: 261234b401f1a20495013fee0567a9c301040bb817c1020c2e9d4fc09e6ca98ea12ba627ccce41
- sender: initiator
  kind: PACKET
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 128
  body: *id007
  keyed: true
  bytes: 231234b4800174686572653ee1afe48db486c239f56e65db7cd845
- sender: responder
  kind: PACKET
  nonces: a1a2a3a4a5a6a7a8b1b2b3b4b5b6b7b8
  number: 4294967301
  body: *id008
  keyed: true
  bytes: 271234b485808080106261636b1462b01c48a52f068ab403f3c8958ed6
- sender: bench
  kind: PACKET
  nonces: a1a2a3a4a5a6a7a8
  number: 2100000
  body: *id009
  keyed: true
  bytes: 231234fea0968001726f756e6448a7d86531609681b716add42264910b
mcs codes:
  0: bpsk-1/2
  1: bpsk-2/3
  2: bpsk-3/4
  3: bpsk-5/6
  4: qpsk-1/2
  5: qpsk-2/3
  6: qpsk-3/4
  7: qpsk-5/6
  8: 16qam-1/2
  9: 16qam-2/3
  10: 16qam-3/4
  11: 16qam-5/6
  12: 64qam-1/2
  13: 64qam-2/3
  14: 64qam-3/4
  15: 64qam-5/6
bursts:
  short-one:
    waveform: short
    frames:
    - payload: a frame that was sent as 16qam-3/4
      mcs: 16qam-3/4
      seq: 40000
  short-many:
    waveform: short
    frames:
    - payload: a frame that was sent as bpsk-1/2
      mcs: bpsk-1/2
      seq: 40000
    - payload: a frame that was sent as bpsk-2/3
      mcs: bpsk-2/3
      seq: 40007
    - payload: a frame that was sent as bpsk-3/4
      mcs: bpsk-3/4
      seq: 40014
    - payload: a frame that was sent as bpsk-5/6
      mcs: bpsk-5/6
      seq: 40021
    - payload: a frame that was sent as qpsk-1/2
      mcs: qpsk-1/2
      seq: 40028
    - payload: a frame that was sent as qpsk-2/3
      mcs: qpsk-2/3
      seq: 40035
    - payload: a frame that was sent as qpsk-3/4
      mcs: qpsk-3/4
      seq: 40042
    - payload: a frame that was sent as qpsk-5/6
      mcs: qpsk-5/6
      seq: 40049
    - payload: a frame that was sent as 16qam-1/2
      mcs: 16qam-1/2
      seq: 40056
    - payload: a frame that was sent as 16qam-2/3
      mcs: 16qam-2/3
      seq: 40063
    - payload: a frame that was sent as 16qam-3/4
      mcs: 16qam-3/4
      seq: 40070
    - payload: a frame that was sent as 16qam-5/6
      mcs: 16qam-5/6
      seq: 40077
    - payload: a frame that was sent as 64qam-1/2
      mcs: 64qam-1/2
      seq: 40084
    - payload: a frame that was sent as 64qam-2/3
      mcs: 64qam-2/3
      seq: 40091
    - payload: a frame that was sent as 64qam-3/4
      mcs: 64qam-3/4
      seq: 40098
    - payload: a frame that was sent as 64qam-5/6
      mcs: 64qam-5/6
      seq: 40105
  long-one:
    waveform: long
    frames:
    - payload: a frame that was sent as 16qam-3/4
      mcs: 16qam-3/4
      seq: 40000
  long-many:
    waveform: long
    frames:
    - payload: a frame that was sent as bpsk-1/2
      mcs: bpsk-1/2
      seq: 40000
    - payload: a frame that was sent as bpsk-2/3
      mcs: bpsk-2/3
      seq: 40007
    - payload: a frame that was sent as bpsk-3/4
      mcs: bpsk-3/4
      seq: 40014
    - payload: a frame that was sent as bpsk-5/6
      mcs: bpsk-5/6
      seq: 40021
    - payload: a frame that was sent as qpsk-1/2
      mcs: qpsk-1/2
      seq: 40028
    - payload: a frame that was sent as qpsk-2/3
      mcs: qpsk-2/3
      seq: 40035
    - payload: a frame that was sent as qpsk-3/4
      mcs: qpsk-3/4
      seq: 40042
    - payload: a frame that was sent as qpsk-5/6
      mcs: qpsk-5/6
      seq: 40049
    - payload: a frame that was sent as 16qam-1/2
      mcs: 16qam-1/2
      seq: 40056
    - payload: a frame that was sent as 16qam-2/3
      mcs: 16qam-2/3
      seq: 40063
    - payload: a frame that was sent as 16qam-3/4
      mcs: 16qam-3/4
      seq: 40070
    - payload: a frame that was sent as 16qam-5/6
      mcs: 16qam-5/6
      seq: 40077
    - payload: a frame that was sent as 64qam-1/2
      mcs: 64qam-1/2
      seq: 40084
    - payload: a frame that was sent as 64qam-2/3
      mcs: 64qam-2/3
      seq: 40091
    - payload: a frame that was sent as 64qam-3/4
      mcs: 64qam-3/4
      seq: 40098
    - payload: a frame that was sent as 64qam-5/6
      mcs: 64qam-5/6
      seq: 40105
decoded:
- burst: 1
  time_s: 0.0003
  end_s: 0.0011
  freq_hz: 905000000.0
  waveform: short
  mcs: 16qam-1/2
  bytes: 28
  snr_db: 24.75
  evm_db: -25.66
  cfo_hz: 452.6
  mac: streaming
  link_id: 4660
  sender: initiator
  kind: call
- burst: 2
  time_s: 0.0103
  end_s: 0.0111
  freq_hz: 915000000.0
  waveform: short
  mcs: 16qam-1/2
  bytes: 22
  snr_db: 24.58
  evm_db: -25.59
  cfo_hz: 458.2
  mac: streaming
  link_id: 4660
  sender: responder
  kind: answer
- burst: 3
  time_s: 0.020301
  end_s: 0.021261
  freq_hz: 915000000.0
  waveform: short
  mcs: 16qam-1/2
  bytes: 53
  snr_db: 24.88
  evm_db: -25.38
  cfo_hz: 456.5
  mac: streaming
  link_id: 4660
  sender: initiator
  kind: control
