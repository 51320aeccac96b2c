# The wearer's training session. Another seed than in device.yaml makes it another recording of the same subject.
version: 2
seed: 100
signal:
  synth:
    subject: 1
    muscles: [flexor-digitorum-superficialis, extensor-digitorum]
    activity: [rest 5s, hand-closed 5s, hand-open 5s, rest 5s, hand-open 5s, hand-closed 5s, rest 5s]
chip: { rate: 1000, gain: 12, lead_off: dc }
