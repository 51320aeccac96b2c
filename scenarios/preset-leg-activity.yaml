# The muscles, activities, rate and pipeline of one study. `emghil study leg-activity` runs its whole comparison.
version: 2
name: The leg-activity preset
signal:
  synth:
    muscles: [vastus-medialis, vastus-lateralis, biceps-femoris, tibialis-anterior, gastrocnemius-medialis, gastrocnemius-lateralis]
    activity: [walk 7s, stairs-up 5s, stairs-down 5s, stand-up 5s, sit-down 5s]
chip: { rate: 1000, gain: 12 }
pipeline: leg-activity
expect:
  accuracy: { min: 55% }
