version: 2
name: Onsets through dry electrodes and 60 Hz hum
signal:
  synth:
    muscles: [tibialis-anterior]
    activity: [rest 3s, dorsiflexion 1s, rest 1s, dorsiflexion 25% 1s, rest 1s, dorsiflexion 70% 1s, rest 1s]
  electrodes: { type: dry, mains: 60, pops_per_minute: 0 }
chip: { rate: 2000, gain: 6 }
pipeline: { band: 20-450, notch: 60, notch_harmonics: 3, onset_level: 25uV }   # above the noise and the resting muscle's own units
expect:
  onset_error: { max: 60ms }
  missed_onsets: 0
  false_onsets: 0
  snr: { min: 15dB }
