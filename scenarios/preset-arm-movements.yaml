# The muscles, activities, rate and pipeline of one study. `emghil study arm-movements` runs its whole comparison.
version: 2
name: The arm-movements preset
signal:
  synth:
    muscles: [biceps-brachii, triceps-brachii, pronator-teres, supinator, flexor-carpi-radialis, extensor-carpi-radialis]
    activity: [elbow-flexion 3s, elbow-extension 3s, wrist-flexion 3s, wrist-extension 3s, supination 3s, pronation 3s]
chip: { rate: 1000, gain: 12 }
pipeline: arm-movements
expect:
  accuracy: { min: 80% }
