"""Bits, Huffman codes and numbers: docs/format/codes.md."""

import struct
from typing import Any

LIMIT = 1 << 26


class Malformed(Exception):
    """The file breaks a rule of the specification."""


def require(condition: object, rule: str) -> None:
    if not condition:
        raise Malformed(f"the specification requires {rule}")


def width(n: int) -> int:
    return n.bit_length()


def clamp(x: Any, low: Any = -LIMIT, high: Any = LIMIT) -> Any:
    return max(low, min(x, high))


def as_single(bits: int) -> float:
    return struct.unpack("<f", struct.pack("<I", bits))[0]


# From a code's length and value to its symbol.
Code = dict[tuple[int, int], int]


class Bits:
    """Reads one section from its first bit."""

    def __init__(self, data: bytes, codebook: list[Code] | None = None) -> None:
        self.data = data
        self.position = 0
        self.codebook = codebook or []

    def bits(self, n: int) -> int:
        start = self.position
        self.position += n
        require(self.position <= 8 * len(self.data), "that no read passes a section's end")
        return int.from_bytes(self.data[start // 8:(self.position + 7) // 8], "little") >> start % 8 & (1 << n) - 1

    def at_end(self) -> bool:
        return (self.position + 7) // 8 == len(self.data)

    def finish(self) -> None:
        # A player ignores further bytes. Here they would mean that the specification leaves something out.
        require(self.at_end(), "nothing more in this section, but it has bytes left")

    def bytes(self, n: int) -> bytes:
        return self.bits(8 * n).to_bytes(n, "little")

    def varint(self) -> int:
        value = shift = 0
        while True:
            byte = self.bits(8)
            value |= (byte & 127) << shift
            shift += 7
            if byte < 128:
                return value

    def single(self) -> float:
        return as_single(self.bits(32))

    def double(self) -> float:
        return struct.unpack("<d", self.bytes(8))[0]

    def count(self) -> int:
        return self.bits(self.bits(5))

    def gamma(self) -> int:
        n = 0
        while not self.bits(1):
            n += 1
        require(n <= 15, "at most 15 zeros in a gamma")
        return (1 << n) - 1 + self.bits(n)

    def uniform(self, n: int) -> int:
        w = width(n) - 1
        short = (2 << w) - n
        h = self.bits(w)
        return h if h < short else 2 * h - short + self.bits(1)

    def read_codebook(self, tables: int) -> None:
        self.codebook = [self._read_code() for _ in range(tables)]

    def _read_code(self) -> Code:
        last = self.gamma()
        require(last < 128, "symbols below 128")
        if last == 0 or self.bits(1):
            return {(0, 0): last}
        n = 3
        used = []
        for symbol in range(last):
            g = self.gamma()
            n += (g + 1) // 2 if g % 2 else -(g // 2)
            require(1 <= n <= 11, "code lengths from 1 to 11")
            if n < 11:
                used.append((n, symbol))
        room = 1024 - sum(1024 >> length for length, _ in used)
        require(0 < room <= 512 and room.bit_count() == 1, "a length that completes the code")
        used.append((11 - width(room), last))
        code = {}
        taken = 0
        for length, symbol in sorted(used):
            code[length, taken >> 10 - length] = symbol
            taken += 1024 >> length
        return code

    def symbol(self, table: int) -> int:
        code = self.codebook[table]
        length = value = 0
        while (length, value) not in code:
            length += 1
            value = 2 * value + self.bits(1)
        return code[length, value]

    def magnitude(self, c: int) -> int:
        if c < 8:
            return c
        n = c // 2 - 2
        return (2 + c % 2 << n) + self.bits(n)

    def number(self, table: int) -> int:
        s = self.symbol(table)
        require(s <= 65, "a number's symbol to be at most 65")
        return self.magnitude(s)

    def signed(self, table: int) -> int:
        s = self.symbol(table)
        require(s <= 122, "a signed number's symbol to be at most 122")
        value = self.magnitude((s + 1) // 2)
        return value if s % 2 else -value

    def near(self, table: int, expected: int) -> int:
        return clamp(expected + self.signed(table))
