"""The arithmetic code: docs/format/arithmetic.md."""

from collections.abc import Hashable

from codes import as_single, require, width

MASK = 2**32 - 1


class Decoder:
    """Reads one section. A model is named by a key, such as ("CORNER", p), and is made when it is first used."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0
        self.low, self.high, self.value = 0, MASK, 0
        for _ in range(4):
            self._shift_in()
        self.forget()

    def forget(self) -> None:
        """Makes all models fresh, and starts a new run of names."""
        self.models: dict[Hashable, tuple[int, int]] = {}
        self.letters = bytearray(4096)
        self.last_name = b""

    def _shift_in(self) -> None:
        require(self.position < len(self.data), "that no read passes a section's end")
        self.value = self.value << 8 & MASK | self.data[self.position]
        self.position += 1

    def finish(self) -> None:
        # A player ignores further bytes. Here they would mean that the specification leaves something out.
        require(self.position == len(self.data), "nothing more in this section, but it has bytes left")

    def decide(self, p: int) -> int:
        middle = self.low + ((self.high - self.low) * p >> 16)
        b = int(self.value <= middle)
        if b:
            self.high = middle
        else:
            self.low = middle + 1
        while self.low >> 24 == self.high >> 24:
            self.low = self.low << 8 & MASK
            self.high = self.high << 8 & MASK | 255
            self._shift_in()
        return b

    def bit(self, *model: Hashable) -> int:
        p, seen = self.models.get(model, (32768, 0))
        b = self.decide(p)
        rate = width(seen + 2) - 1
        self.models[model] = p + (65536 - p >> rate) if b else p - (p >> rate), min(seen + 1, 63)
        return b

    def plain(self, n: int) -> int:
        value = 0
        for _ in range(n):
            value = 2 * value + self.decide(32768)
        return value

    def real(self) -> float:
        return as_single(self.plain(32))

    def number(self, *model: Hashable, expected: int = 0) -> int:
        e = min(expected, 2**31)
        h = width(e * e // 32)
        level = min(h, 10 + h % 2)
        up = self.bit(*model, "LONGER", level)
        n = width(e // 16) + up
        step = 0
        while n != (30 if up else 0) and self.bit(*model, "ON", level, min(step, 7), up):
            n += 1 if up else -1
            step += 1
        if n == 0:
            return 0
        v = 1
        for _ in range(n - 1):
            v = 2 * v + (self.bit(*model, "LEADING", min(n, 15), v) if v < 4 else self.plain(1))
        return v

    def signed(self, *model: Hashable, expected: int = 0) -> int:
        n = self.number(*model, expected=expected)
        return -n if n and self.bit(*model, "sign") else n

    def name(self) -> bytes:
        name = bytearray()
        recent, hit = 0, 1
        while len(name) < 255:
            slot = (recent % 2**24 * 0x9E3779B1 & MASK) >> 20
            above = self.last_name[len(name)] if len(name) < len(self.last_name) else 0
            digit = int(above in b"0123456789")
            c = 2 * hit + (4 if above == self.letters[slot] else 0) + 8 * digit
            if hit := self.bit("HIT", c):
                byte = above
            elif above != self.letters[slot] and self.bit("HIT", c + 1):
                byte = self.letters[slot]
            else:
                n = 1
                for _ in range(8):
                    n = 2 * n + self.bit("LETTER", n, digit)
                byte = n % 256
            self.letters[slot] = byte
            if byte == 0:
                break
            name.append(byte)
            recent = recent << 8 | byte
        self.last_name = bytes(name)
        return self.last_name
