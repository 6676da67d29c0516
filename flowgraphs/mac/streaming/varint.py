"""Whole numbers in as few bytes as they need: seven bits a byte, lowest first (LEB128)."""

from flowgraphs.mac.interface import RejectedFrameError

MAX_BYTES = 8


def pack(*numbers: int) -> bytes:
    octets = bytearray()
    for number in numbers:
        while number > 0x7F:
            octets.append(number & 0x7F | 0x80)
            number >>= 7
        octets.append(number)
    return bytes(octets)


class Reader:
    """Whatever is cut short or out of range is no frame of this link's."""

    def __init__(self, data: bytes, at: int = 0) -> None:
        self._data = data
        self._at = at

    def number(self, below: int = 1 << 7 * MAX_BYTES) -> int:
        number = 0
        for count, octet in enumerate(self._data[self._at : self._at + MAX_BYTES]):
            number |= (octet & 0x7F) << 7 * count
            if octet < 0x80:
                self._at += count + 1
                if number < below:
                    return number
                break
        raise RejectedFrameError("foreign")

    def octets(self, count: int) -> bytes:
        self._at += count
        if self._at > len(self._data):
            raise RejectedFrameError("foreign")
        return self._data[self._at - count : self._at]

    def rest(self) -> bytes:
        return self._data[self._at :]
