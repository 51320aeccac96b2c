# yaml-language-server: $schema=scenario.schema.json
# Run it with `emghil run scenarios`. `emghil list` shows every key, muscle, activity, fault and measurement.
version: 2
name: A walk, with a loose electrode and a glitch on the link
signal:
  synth:
    muscles: [tibialis-anterior, gastrocnemius-medialis]
    activity: [rest 1s, walk 9s]
chip: { rate: 2000, gain: 12, lead_off: dc }
board: virtual   # for your own sketch: { firmware: ../my-sketch, pins: { cs: 10, drdy: 9 } }
faults:
  - { at: 4s, for: 1s, lead_off: 2P }
  - { at: 7s, drop_bytes: 5 }
expect:
  lost_frames: { max: 32 }
  lead_off_delay: { max: 20ms }
  corrupt_frames_accepted: 0
  rule_violations: 0
