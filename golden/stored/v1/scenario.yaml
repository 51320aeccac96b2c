version: 1
name: A stored scenario
seed: 3
signal:
  replay: { file: tones.csv, channels: [TA, PL] }
chip: { rate: 500, gain: 6, lead_off: dc, ideal: true }
board: virtual
pipeline: { band: 20-200, window: 250ms, step: 250ms, features: [MAV, WL] }
faults:
  - { at: 900ms, drop_bytes: 5 }
golden: { file: golden.csv, relative: 0.1% }
allow: [gpio-floating]
expect:
  lost_frames: { min: 1, max: 32 }
  rms.PL: { min: 30uV, max: 36uV }
