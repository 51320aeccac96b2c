signal:
  bench: { for: 1s, waves: [sine 100Hz 1mV, square 5Hz 1mV, sweep 10Hz 400Hz 1mV 500ms, step 1mV 200ms, dc 1mV] }
chip: { rate: 1000, gain: 6, count: 2, clock: 2.048MHz, supply: 5V, digital_supply: 3.3V, temperature: 25, external_reference: 2.5V, lead_off: ac, lead_off_threshold: 95% }
pipeline: { band: 20-450, order: 4, notch: 50, notch_harmonics: 2, window: 100ms, step: 50ms, features: [MAV, ZC, MDF, AR(4)], threshold: 10uV, onset_level: 15uV }
faults:
  - { at: 10ms, drop_bytes: 5 }
  - { at: 20ms, flip_bytes: 2 }
  - { at: 30ms, insert_bytes: 9 }
  - { at: 40ms, repeat_bytes: 9 }
  - { at: 50ms, reorder_bytes: 4 }
  - { at: 60ms, for: 100ms, rate: 20, drop_packets: 1 }
  - { at: 70ms, insert_packets: 1 }
  - { at: 80ms, repeat_packets: 1 }
  - { at: 90ms, reorder_packets: 2 }
  - { at: 100ms, stall: 20ms }
  - { at: 150ms, for: 50ms, bursty: 10ms }
  - { at: 200ms, for: 50ms, baud: 921600 }
  - { at: 250ms, for: 50ms, slow_reader: 100000 }
  - { at: 300ms, for: 10ms, spi_noise: 0.1% }
  - { at: 350ms, miss_drdy: 3 }
  - { at: 400ms, for: 50ms, clock_drift: 1% }
  - { at: 450ms, for: 50ms, lead_off: 2P }
  - { at: 500ms, unplug: 30ms }
  - { at: 600ms, chip_reset: 1 }
expect:
  lost_frames: { min: 1, max: 900 }
  lead_off_delay: { max: 20ms }
