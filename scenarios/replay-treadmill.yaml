version: 2
name: A real treadmill walk reaches the host unchanged
signal:
  replay:
    file: ../data/gait/walking/treadmill.csv   # 1000 Hz; credit and licence in data/README.md
    unit: uV
    channels: [TA, PL, GM, GL, SO, VL, BF, RF]
chip: { rate: 2000, gain: 12 }
pipeline: locomotion
expect:
  source_correlation: { min: 0.99 }
  amplitude_error: { max: 2% }
  invalid_windows: 0
