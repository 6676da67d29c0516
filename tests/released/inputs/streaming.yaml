link: {channels: [905 MHz, 915 MHz], bandwidth: 1 MHz, rates: [qpsk-1/2, 64qam-5/6], waveform: long}
radio:
  frontend: soapy
  mac: streaming
  role: responder
  key_file: word
  device: {args: driver=lime, stream_args: latency=0.1, tx_gain: 0, agc: true, ppm: -1.5}
spectrum:
  kind: paws
  url: https://localhost/paws
  serial: a1
  latitude: 59.3
  longitude: -18.1
  device: {fccId: A1}
  antenna: {height: 10, heightType: AGL}
  params: {apiKey: word}
  owner: {fn: Ada, adr: 1 Main Street}
  operator: [vcard, [[version, {}, text, "4.0"], [fn, {}, text, Bo]]]
