name: Every kind of synthetic setting
seed: 3
signal:
  synth:
    muscles: [adductor, soleus]
    activity: [pedal 300ms, walk 90spm 200ms, ramp 10% 80% 200ms, hold 30% 100ms]
    subject: 2
    fatigue: 2
    crosstalk: 6%
    spacing: 20mm
    fat: 1
    define_muscles:
      adductor: { amplitude: 300uV, depth: 8mm, velocity: 4, fibre_length: 110mm, motor_units: 20, neighbours: [soleus] }
    define_activities:
      pedal: { kind: gait, cycle: 750ms, impact: 1, other_muscles: 2%, muscles: { adductor: [5%, { on: 30%, peak: 45%, off: 60%, level: 20% }] } }
  electrodes:
    { type: dry, impedance: 300kohm, imbalance: 40%, offset: 2mV, drift: 50uV, noise: 6uV, mains: 60, hum: 15mV, motion: 40uV, ecg: 3uV,
      pops_per_minute: 1, input_filter: 1kHz, gain_stage: 2 }
chip: { rate: 1000, lead_off: dc }
faults:
  - { at: 100ms, pop: 1P, size: 1mV }
  - { at: 100ms, for: 200ms, hum_burst: 2N, size: 200uV }
  - { at: 200ms, for: 100ms, rate: 10, jolt: 1N }
  - { at: 600ms, for: 100ms, peel_off: 2P }
  - { at: 300ms, for: 1s, drying: 1P }
expect:
  snr: { min: 3dB }
