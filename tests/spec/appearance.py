"""Materials and parts: docs/format/appearance.md."""

from dataclasses import dataclass

from arithmetic import Decoder
from codes import Bits, as_single

MATERIAL_DEFAULTS: list[float] = [1, 1, 1, 1, 0, 0, 0, 0, 1, 0, 0.5, 0, 0]
TEXTURE_DEFAULTS: list[float] = [-1, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0]


@dataclass
class Appearance:
    images: int
    materials: list[tuple[bytes, list[float]]]  # Name and fields.
    parts: list[tuple[bytes, int, int, int]]  # Name, material, faces and lines.


class Version1:
    def __init__(self, data: bytes) -> None:
        self.r = Bits(data)
        self.r.read_codebook(1)
        self.bits = self.r.bits

    def name(self) -> bytes:
        return self.r.bytes(self.r.bits(8))

    def number(self, _kind: str) -> int:
        return self.r.number(0)


class Version2:
    def __init__(self, data: bytes) -> None:
        self.r = Decoder(data)
        self.bits = self.r.plain
        self.last: dict[str, int] = {}

    def name(self) -> bytes:
        return self.r.name()

    def number(self, kind: str) -> int:
        if not self.r.bit("REPEATS", kind):
            self.last[kind] = self.r.number("NUMBER", kind)
        return self.last.get(kind, 0)


def read_appearance(data: bytes, version: int) -> Appearance:
    code = Version1(data) if version == 1 else Version2(data)
    images, materials, parts = code.number("counts"), code.number("counts"), code.number("parts")
    appearance = Appearance(images, [], [])
    for _ in range(materials):
        name, fields = code.name(), MATERIAL_DEFAULTS + 5 * TEXTURE_DEFAULTS
        while code.bits(1):
            field, value = code.bits(8), as_single(code.bits(32))
            if field < len(fields):
                fields[field] = value
        appearance.materials.append((name, fields))
    for _ in range(parts):
        appearance.parts.append((code.name(), code.number("material"), code.number("faces"), code.number("lines")))
    code.r.finish()
    return appearance
