version: 2
name: A bad link loses frames, and never corrupts or miscounts one
signal:
  synth:
    muscles: [tibialis-anterior, soleus]
    activity: [walk 20s]
faults:
  - { rate: 1, drop_bytes: 3 }
  - { rate: 1, flip_bytes: 1 }
  - { rate: 1, insert_packets: 1 }
  - { rate: 1, repeat_packets: 2 }
  - { at: 3s, for: 2s, bursty: 30ms }
  - { at: 6s, stall: 200ms }
  - { at: 9s, unplug: 500ms }
  - { at: 14s, chip_reset: 1 }
expect:
  lost_frames: { max: 3000 }   # the time unplugged, and the time to recover from the reset
  corrupt_frames_accepted: 0
  miscounted_frames: 0
  restarts: 1
  recovery_time: { max: 1s }   # setting the chip up again takes 0.27 s, and each damaged reply 0.05 s more
