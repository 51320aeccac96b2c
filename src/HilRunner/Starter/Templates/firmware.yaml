# yaml-language-server: $schema=scenario.schema.json
# Run it with `emghil run scenarios`. `emghil list` shows every key, muscle, activity, fault and measurement.
# `emghil init` found the chip's settings, the pins and the protocol by running the firmware. They are what it does: check that you meant them.
@DOUBTS@version: 2
name: The firmware reads a walk
signal:
  synth:
    muscles: [@MUSCLES@]
    activity: [@ACTIVITY@]
chip: { @CHIP@ }
board:
@BOARD@
expect:
  rule_violations: 0
