# yaml-language-server: $schema=scenario.schema.json
# Run it with `emghil run scenarios`. `emghil list` shows every key, muscle, activity, fault and measurement.
version: 1
name: The firmware reads a walk
signal:
  synth:
    muscles: [tibialis-anterior, gastrocnemius-medialis]
    activity: [rest 1s, walk 4s]
board:
  firmware: @FIRMWARE@
  pins: { @PINS@ }   # also start, reset and pwdn, if the sketch drives them
  # With `none`, only the chip's side is checked. To check each sample too, name the protocol or describe it, as in
  # { text: [channels 8], start: "go\n" } or { binary: [sync A0, counter u8, channels 8] }, and add chip: { rate: 500, gain: 6 }.
  protocol: @PROTOCOL@
expect:
  rule_violations: 0
