signal: { synth: { muscles: &two [soleus, biceps], activity: [walk 1s, rest 1s] } }
board:
  firmware: .
  pins: { cs: 10, drdy: 9 }
  protocol:
    binary: [sync A5 5A, counter u16le, status, channels 8, checksum crc16-modbus le from 2, footer 0D 0A]
    start: "go\n"
    boot_time: 1s
    scale: 0.5uV
pipeline: { preset: locomotion, classifier: svm, vote: 3 }
classify: { trials: 2, activity: [walk 2s, rest 2s] }
golden: { file: walk.csv, absolute: 1e-9, relative: 1% }
sweep:
  chip.gain: [6, 12]
  signal.synth.muscles: [*two, [soleus]]
