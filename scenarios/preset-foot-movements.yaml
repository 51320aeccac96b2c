# The muscles, activities, rate and pipeline of one study. `emghil study foot-movements` runs its whole comparison.
version: 2
name: The foot-movements preset
signal:
  synth:
    muscles: [tibialis-anterior, extensor-hallucis-longus, gastrocnemius-medialis, fibularis-longus]
    activity: [plantar-flexion 7s, dorsiflexion 5s, eversion 5s, inversion 5s]
chip: { rate: 1000, gain: 12 }
pipeline: foot-movements
expect:
  accuracy: { min: 80% }
