"""Opens a Cyton twice, by the steps that BrainFlow takes, and prints channel 1 in microvolts. It never stops the stream."""
import os
import time

import serial


def session(gain: int, command: bytes) -> float:
    with serial.Serial(os.environ["EMGHIL_PORT"], 115200, timeout=6) as port:
        port.write(b"v")
        assert port.read_until(b"$$$", 500).endswith(b"$$$"), "no welcome within 500 bytes"
        port.write(command)
        assert not port.read_until(b"$$$").startswith(b"Failure")
        time.sleep(0.1)
        assert port.in_waiting == 0, "the line must fall silent before the stream starts"
        port.write(b"b")
        packets = [port.read(33) for _ in range(50)]
        assert [(p[0], p[1], p[32]) for p in packets] == [(0xA0, counter, 0xC0) for counter in range(50)]
        return int.from_bytes(packets[-1][2:5], "big", signed=True) * 4.5e6 / gain / (2**23 - 1)


print(session(24, b"d"))
time.sleep(0.8)
print(session(4, b"x1020110X"))
