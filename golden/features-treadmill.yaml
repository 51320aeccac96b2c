name: Features of a real treadmill walk
signal:
  replay: { file: ../data/gait/walking/treadmill.csv, unit: uV, channels: [PL, BF] }
chip: { rate: 2000, gain: 12 }
pipeline: { preset: locomotion, step: 256ms }
