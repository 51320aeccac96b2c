# Runs the sketch, with the exported model in it, on an emulated ATmega2560. An electrode comes off for half a second.
version: 2
signal:
  synth:
    subject: 1
    muscles: [flexor-digitorum-superficialis, extensor-digitorum]
    activity: [rest 2s, hand-closed 3s, hand-open 2s, rest 2s]
chip: { rate: 1000, gain: 12, lead_off: dc }
board:
  firmware: grip
  mcu: atmega2560
  pins: { cs: 10, drdy: 2 }
  baud: 1000000
  protocol:
    binary: [sync A5 5A, counter u16le, status, channels 2, decision, checksum sum8]
classify: { model: grip.model.json }
faults: [{ at: 3s, for: 0.5s, lead_off: 1P }]
expect:
  accuracy: { min: 90% }
  decision_delay: { max: 500ms }
  cpu_load: { max: 80% }
  longest_without_decision: { max: 1.2s }
  decisions_while_detached: 0
