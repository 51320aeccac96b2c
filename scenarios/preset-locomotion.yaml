# The muscles, activities, rate and pipeline of one study. `emghil study locomotion` runs its whole comparison.
version: 2
name: The locomotion preset
signal:
  synth:
    muscles: [fibularis-longus, biceps-femoris]
    activity: [walk 6s, stairs-up 6s, stairs-down 6s]
chip: { rate: 2000, gain: 12 }
pipeline: locomotion
expect:
  accuracy: { min: 65% }
