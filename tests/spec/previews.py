"""Tufts and bearers: docs/format/previews.md."""

from codes import Bits, require, width
from header import Header
from plant import Branch
from reals import Vector, norm


def read_limbs(r: Bits, header: Header) -> int:
    limbs = r.bits(16)
    require(1 <= limbs <= header.branches, "limbs that are branches")
    return limbs


def read_tufts(data: bytes, header: Header) -> list[tuple[Vector, float, float]]:
    """Gives each tuft's centre, radius and leaves."""
    r = Bits(data)
    read_limbs(r, header)
    count, top = r.bits(8), r.bits(7)
    tufts = []
    for _ in range(count):
        centre = Vector(*(low + (high - low) * (r.bits(5) + 0.5) / 32 for low, high in zip(header.low, header.high)))
        radius = norm(header.high - header.low) / 96 * 2 ** (r.bits(4) / 4)
        tufts.append((centre, radius, 2 ** ((top - r.bits(5)) / 4)))
    r.finish()
    return tufts


def read_bearers(data: bytes, header: Header, branches: list[Branch]) -> tuple[int, list[tuple[int, int]]]:
    """Gives the count of limbs, and each run's count and bearer."""
    r = Bits(data)
    limbs = read_limbs(r, header)
    tracks = [track for b in branches[:limbs] for track in b.tracks if track >= 0]
    runs = []
    left = header.tracks
    while left > 0:
        runs.append((r.gamma() + 1, tracks[r.bits(width(len(tracks) - 1))]))
        left -= runs[-1][0]
    require(left == 0, "one bearer for each track")
    r.finish()
    return limbs, runs
