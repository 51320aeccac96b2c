"""Stands in for RPi.GPIO 0.7, on a Raspberry Pi 4."""

from typing import Any, Callable, Dict, List, Optional

from emghil_pi import costs, pins, threads
from emghil_pi.kernel import kernel
from emghil_pi.link import MILLISECOND, link

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {"P1_REVISION": 3, "REVISION": "c03111", "TYPE": "Pi 4 Model B", "PROCESSOR": "BCM2711", "RAM": "4G"}

LOW = 0
HIGH = 1
OUT = 0
IN = 1
UNKNOWN = -1
BOARD = 10
BCM = 11
PUD_OFF = 20
PUD_DOWN = 21
PUD_UP = 22
RISING = 31
FALLING = 32
BOTH = 33
SERIAL = 40
SPI = 41
I2C = 42
HARD_PWM = 43


class _Detection:
    def __init__(self, channel: int, edges: pins.Edges) -> None:
        self.channel = channel
        self.edges = edges
        self.callbacks: List[Callable[[int], Any]] = []
        self.reported = 0


_mode: Optional[int] = None
_directions: Dict[int, int] = {}
_detections: Dict[int, _Detection] = {}
_has_thread = False


def setmode(mode: int) -> None:
    global _mode
    if mode not in (BOARD, BCM):
        raise ValueError("An invalid mode was passed to setmode()")
    if _mode not in (None, mode):
        raise ValueError("A different mode has already been set!")
    _mode = mode


def getmode() -> Optional[int]:
    return _mode


def setwarnings(_state: bool) -> None:
    """The real warnings are of pins that another program left set up, and here there is none."""


def setup(channel: Any, direction: int, pull_up_down: int = PUD_OFF, initial: int = -1) -> None:
    if direction not in (IN, OUT):
        raise ValueError("An invalid direction was passed to setup()")
    if direction == OUT and pull_up_down != PUD_OFF:
        raise ValueError("pull_up_down parameter is not valid for outputs")
    if direction == IN and initial != -1:
        raise ValueError("initial parameter is not valid for inputs")
    for pin in map(_pin_of, _listed(channel)):
        kernel.call(costs.SYSTEM_CALL_PS)
        pins.pull(pin, pull_up_down == PUD_UP)
        if direction == IN:
            pins.drive(pin, None)
        elif initial != -1 or _directions.get(pin) != OUT:
            pins.drive(pin, initial > 0)
        _directions[pin] = direction


def output(channel: Any, value: Any) -> None:
    channels = _listed(channel)
    values = value if isinstance(value, (list, tuple)) else [value] * len(channels)
    if len(values) != len(channels):
        raise RuntimeError("Number of channels != number of values")
    for pin, level in zip(map(_pin_of, channels), values):
        if _directions.get(pin) != OUT:
            raise RuntimeError("The GPIO channel has not been set up as an OUTPUT")
        pins.write(pin, bool(level))


def input(channel: int) -> int:
    pin = _pin_of(channel)
    if pin not in _directions:
        raise RuntimeError("You must setup() the GPIO channel first")
    return int(pins.read(pin))


def gpio_function(channel: int) -> int:
    return _directions.get(_pin_of(channel), IN)


def cleanup(channel: Any = None) -> None:
    global _mode
    for pin in list(_directions) if channel is None else map(_pin_of, _listed(channel)):
        _stop_detecting(pin)
        _directions.pop(pin, None)
        pins.drive(pin, None)
    if channel is None:
        _mode = None


def add_event_detect(
    channel: int, edge: int, callback: Optional[Callable[[int], Any]] = None, bouncetime: Optional[int] = None
) -> None:
    edges = _watch(channel, edge, bouncetime)
    _detections[edges.pin] = _Detection(channel, edges)
    if callback is not None:
        add_event_callback(channel, callback)


def add_event_callback(channel: int, callback: Callable[[int], Any]) -> None:
    global _has_thread
    if not callable(callback):
        raise TypeError("Parameter must be callable")
    detection = _detections.get(_pin_of(channel))
    if detection is None:
        raise RuntimeError("Add event detection using add_event_detect first before adding a callback")
    detection.edges.pending.clear()
    detection.callbacks.append(callback)
    if not _has_thread:
        _has_thread = True
        threads.start_task(_serve_callbacks, is_daemon=True)


def remove_event_detect(channel: int) -> None:
    _stop_detecting(_pin_of(channel))


def event_detected(channel: int) -> bool:
    kernel.work(costs.PIN_PS)
    detection = _detections.get(_pin_of(channel))
    if detection is None or detection.reported == detection.edges.count:
        return False
    detection.reported = detection.edges.count
    return True


def wait_for_edge(
    channel: int, edge: int, bouncetime: Optional[int] = None, timeout: Optional[int] = None
) -> Optional[int]:
    """Only an edge after the call counts. The timeout is in milliseconds."""
    if timeout is not None and timeout <= 0:
        raise ValueError("Timeout must be greater than 0")
    edges = _watch(channel, edge, bouncetime)
    has_come = pins.wait_for_edge([edges], None if timeout is None else timeout / 1000)
    edges.close()
    return channel if has_come else None


class PWM:
    """Nothing is behind it."""

    def __init__(self, channel: int, frequency: float) -> None:
        self._pin = _pin_of(channel)
        if _directions.get(self._pin) != OUT:
            raise RuntimeError("You must setup() the GPIO channel as an output first")
        self.ChangeFrequency(frequency)

    def start(self, dutycycle: float) -> None:
        self.ChangeDutyCycle(dutycycle)
        kernel.warn(f"PWM on GPIO {self._pin} is not simulated: the pin keeps its level.")

    def ChangeDutyCycle(self, dutycycle: float) -> None:
        if not 0 <= dutycycle <= 100:
            raise ValueError("dutycycle must have a value from 0.0 to 100.0")

    def ChangeFrequency(self, frequency: float) -> None:
        if frequency <= 0:
            raise ValueError("frequency must be greater than 0.0")

    def stop(self) -> None:
        pins.write(self._pin, False)


def _listed(channel: Any) -> List[int]:
    return list(channel) if isinstance(channel, (list, tuple)) else [channel]


def _pin_of(channel: int) -> int:
    if _mode is None:
        raise RuntimeError("Please set pin numbering mode using GPIO.setmode(GPIO.BOARD) or GPIO.setmode(GPIO.BCM)")
    pin = link.setup["header"].get(str(channel)) if _mode == BOARD else channel
    if pin not in range(pins.COUNT):
        raise ValueError("The channel sent is invalid on a Raspberry Pi")
    return pin


def _watch(channel: int, edge: int, bounce_ms: Optional[int]) -> pins.Edges:
    pin = _pin_of(channel)
    if _directions.get(pin) != IN:
        raise RuntimeError("You must setup() the GPIO channel as an input first")
    if edge not in (RISING, FALLING, BOTH):
        raise ValueError("The edge must be set to RISING, FALLING or BOTH")
    if bounce_ms is not None and bounce_ms <= 0:
        raise ValueError("Bouncetime must be greater than 0")
    if pin in _detections:
        raise RuntimeError("Conflicting edge detection already enabled for this GPIO channel")
    # The kernel keeps one flag for a pin: edges that come while it is set are lost.
    return pins.Edges(pin, edge != FALLING, edge != RISING, most=1, bounce_ps=(bounce_ms or 0) * MILLISECOND)


def _stop_detecting(pin: int) -> None:
    if pin in _detections:
        _detections.pop(pin).edges.close()


def _due() -> List[_Detection]:
    return [detection for detection in _detections.values() if detection.callbacks and detection.edges.pending]


def _serve_callbacks() -> None:
    """One thread runs all callbacks, one after another."""
    while True:
        kernel.wait(_due, wake_ps=costs.EDGE_WAKE_PS, is_outside=True)
        for detection in _due():
            kernel.work(costs.SYSTEM_CALL_PS)
            detection.edges.pending.clear()
            for callback in detection.callbacks:
                callback(detection.channel)
