version: 2
name: A loose electrode on the stairs
seed: 7
signal:
  synth:
    muscles: [fibularis-longus, biceps-femoris]
    activity: [walk 20s, stairs-up 10s, hold 30% 5s]
chip: { rate: 2000, gain: 12, lead_off: dc }
board: virtual
pipeline: locomotion
faults:
  - { at: 5s, for: 1s, lead_off: 2P }
  - { at: 12s, drop_bytes: 5 }
expect:
  lost_frames: { max: 32 }
  corrupt_frames_accepted: 0
  lead_off_delay: { max: 20ms }
  rule_violations: 0
