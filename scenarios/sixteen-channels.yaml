version: 2
name: Sixteen channels from two chips in a daisy chain
signal:
  synth:
    muscles: [gluteus-medius, gluteus-maximus, tensor-fasciae-latae, rectus-femoris, vastus-medialis, vastus-lateralis,
              semitendinosus, biceps-femoris, tibialis-anterior, fibularis-longus, gastrocnemius-medialis,
              gastrocnemius-lateralis, soleus, extensor-hallucis-longus, biceps-brachii, triceps-brachii]
    activity: [walk 5s]
chip: { count: 2, wiring: daisy-chain, lead_off: dc, strict: true }
faults:
  - { at: 3s, for: 500ms, lead_off: 11N }   # on the second chip
expect:
  frames: 10000
  lead_off_delay: { max: 20ms }
  lead_off_time.gastrocnemius-medialis: { min: 490ms, max: 510ms }
  lead_off_time.tensor-fasciae-latae: 0     # the same input of the first chip
