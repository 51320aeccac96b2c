# Tests decide.py, which needs NumPy, SciPy and scikit-learn. An electrode comes off for a second.
version: 2
signal:
  synth:
    muscles: [flexor-digitorum-superficialis, extensor-digitorum]
    activity: [rest 3s, hand-closed 4s, hand-open 3s, rest 3s]
chip: { rate: 1000, lead_off: dc }
classify: { command: [python3, decide.py], block: 50ms, window: 200ms }
faults: [{ at: 4.5s, for: 1s, lead_off: 1P }]
expect:
  accuracy: { min: 85% }
  decision_delay: { max: 600ms }
  longest_without_decision: { max: 1.5s }
  decisions_while_detached: 0
  false_activations: 0
