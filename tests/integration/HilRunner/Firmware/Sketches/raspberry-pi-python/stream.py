"""Streams an ADS1298 at 1000 SPS and gain 6. The variables WAIT and BUG choose how it waits for DRDY, and a mistake."""

import os
import queue
import socket
import sys
import threading
import time
from typing import List

import gpiod
import RPi.GPIO as GPIO
import spidev

WAIT = os.environ.get("WAIT", "callback")
BUG = os.environ.get("BUG", "")
DRDY_PIN = 25
RESET_PIN = 24

spi = spidev.SpiDev(0, 0)
frames: "queue.Queue[bytes]" = queue.Queue()
zeros = [0] * 27
udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)


def set_up() -> None:
    spi.max_speed_hz = 2_000_000 if BUG != "default-clock" else spi.max_speed_hz
    spi.mode = 1 if BUG != "mode-0" else 0
    GPIO.setmode(GPIO.BCM)
    GPIO.setup(RESET_PIN, GPIO.OUT, initial=GPIO.HIGH)
    GPIO.setup(DRDY_PIN, GPIO.IN)
    time.sleep(0.2)
    GPIO.output(RESET_PIN, GPIO.LOW)
    time.sleep(0.001)
    GPIO.output(RESET_PIN, GPIO.HIGH)
    time.sleep(0.001)
    if BUG != "no-sdatac":
        spi.xfer2([0x11])
    spi.xfer2([0x41, 2, 0x85, 0x00, 0x40 if BUG == "no-reference" else 0xC0])
    time.sleep(0.2)
    print("ID: 146")


def read_frame(_pin: int = 0) -> None:
    frames.put(bytes(spi.xfer2(zeros if BUG == "reused-list" else [0] * 27)))


def poll() -> None:
    while True:
        while GPIO.input(DRDY_PIN):
            pass
        read_frame()
        send_waiting()


def wait_on_gpiod_1() -> None:
    line = gpiod.Chip("gpiochip0").get_line(DRDY_PIN)
    line.request(consumer="test", type=gpiod.LINE_REQ_EV_FALLING_EDGE)
    while line.event_wait(sec=1):
        line.event_read_multiple()
        read_frame()


def wait_on_gpiod_2() -> None:
    settings = gpiod.LineSettings(edge_detection=gpiod.line.Edge.FALLING)
    with gpiod.request_lines("/dev/gpiochip0", config={DRDY_PIN: settings}) as request:
        while request.read_edge_events():
            read_frame()


def codes_of(frame: bytes) -> List[int]:
    return [int.from_bytes(frame[at : at + 3], "big", signed=BUG != "unsigned") for at in range(3, 27, 3)]


sent = 0


def send(frame: bytes) -> None:
    global sent
    data = f"{time.monotonic():.6f} {codes_of(frame)}\n".encode()
    if "UDP" in os.environ:
        udp.sendto(data, ("127.0.0.1", 0))
    else:
        sys.stdout.buffer.write(data)
    sent += 1
    if BUG == "exception" and sent == 100:
        raise IndexError("too far")


def send_waiting() -> None:
    while not frames.empty():
        send(frames.get())


if __name__ == "__main__":
    set_up()
    if "COMMAND" in os.environ:
        while input() != "start":
            print("?")
    if WAIT == "callback":
        GPIO.add_event_detect(DRDY_PIN, GPIO.FALLING, read_frame, bouncetime=2 if BUG == "bouncetime" else None)
    elif WAIT != "poll":
        threading.Thread(target=wait_on_gpiod_1 if WAIT == "gpiod1" else wait_on_gpiod_2).start()
    spi.xfer2([0x10])
    if BUG != "no-start":
        spi.xfer2([0x08])
    if WAIT == "poll":
        poll()
    while BUG == "busy-main":
        if frames.qsize() > 10:
            send_waiting()
    while True:
        send(frames.get())
