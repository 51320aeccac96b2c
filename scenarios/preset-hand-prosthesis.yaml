# The muscles, activities, rate and pipeline of one study. `emghil study hand-prosthesis` runs its whole comparison.
version: 2
name: The hand-prosthesis preset
signal:
  synth:
    muscles: [extensor-carpi-ulnaris, extensor-digitorum, extensor-carpi-radialis-longus, flexor-carpi-radialis, biceps-brachii]
    activity: [hand-open 2s, hand-closed 2s, wrist-flexion 2s, wrist-extension 2s, soft-grip 2s, medium-grip 2s, hard-grip 2s]
chip: { rate: 4000, gain: 12 }
pipeline: hand-prosthesis
classify:
  activity: [hand-open 1s, hand-closed 1s, wrist-flexion 1s, wrist-extension 1s, soft-grip 1s, medium-grip 1s, hard-grip 1s]
expect:
  accuracy: { min: 80% }
