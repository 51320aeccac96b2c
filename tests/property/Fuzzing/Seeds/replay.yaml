version: 1
signal:
  replay: { file: trial.csv, rate: 500, channels: [front, idle] }
  electrodes: { type: wet, heel_strikes: [100ms, 1s] }
chip: { rate: 500, gain: 12 }
board: { protocol: cyton }
pipeline:
  band: 10-200
  envelope: rms:50ms
  window: 200ms
  step: 100ms
  denoise: true
  reference: [800uV, 1.2mV]
  features: [RMS, FR, WAMP]
  ratio_low_band: 30-100
  ratio_high_band: 100-200
expect:
  rms.front: { min: 10uV, max: 1mV }
