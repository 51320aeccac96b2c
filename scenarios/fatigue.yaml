version: 2
name: A tiring biceps shows in the received spectrum
signal:
  synth:
    muscles: [biceps-brachii]
    activity: [hold 50% 60s]
chip: { rate: 1000, gain: 12 }
expect:
  fatigue_slope: { min: -0.6Hz/s, max: -0.2Hz/s }   # a fall of 15 to 40 % in the minute
  fatigue_slope_error: { max: 0.05Hz/s }
  snr: { min: 30dB }
