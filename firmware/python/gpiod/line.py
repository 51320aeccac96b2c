"""The enumerations of gpiod 2."""

import enum


class Value(enum.Enum):
    INACTIVE = 0
    ACTIVE = 1

    def __bool__(self) -> bool:
        return self is Value.ACTIVE


Direction = enum.Enum("Direction", "AS_IS INPUT OUTPUT")
Edge = enum.Enum("Edge", "NONE RISING FALLING BOTH")
Bias = enum.Enum("Bias", "AS_IS UNKNOWN DISABLED PULL_UP PULL_DOWN")
Drive = enum.Enum("Drive", "PUSH_PULL OPEN_DRAIN OPEN_SOURCE")
Clock = enum.Enum("Clock", "MONOTONIC REALTIME HTE")
