name: Features of a synthetic walk, with an electrode off and bytes lost
seed: 3
signal:
  synth:
    muscles: [fibularis-longus, biceps-femoris]
    activity: [walk 3s, stairs-up 3s]
chip: { rate: 2000, gain: 12, lead_off: dc }
pipeline: { preset: locomotion, step: 256ms }
faults:
  - { at: 2.1s, for: 200ms, lead_off: 2P }
  - { at: 4.2s, drop_bytes: 5 }
