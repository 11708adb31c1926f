"""Tufts and bearers: docs/format/previews.md."""

from codes import Bits, require, width
from header import Header
from plant import Branch
from reals import Vector, norm


def read_tufts(data: bytes, header: Header) -> list[tuple[Vector, float, float]]:
    """Gives each tuft's centre, radius and leaves."""
    r = Bits(data)
    require(1 <= r.bits(16) <= header.branches, "limbs that are branches")
    count, top = r.bits(8), r.bits(7)
    tufts = []
    for _ in range(count):
        centre = Vector(*(low + (high - low) * (r.bits(5) + 0.5) / 32 for low, high in zip(header.low, header.high)))
        radius = norm(header.high - header.low) / 96 * 2 ** (r.bits(4) / 4)
        tufts.append((centre, radius, 2 ** ((top - r.bits(5)) / 4)))
    r.finish()
    return tufts


def read_bearers(data: bytes | None, header: Header, branches: list[Branch]) -> tuple[int, list[tuple[int, int]]]:
    """Gives the count of limbs, and each run's count and bearer. There are no runs if the section is not read."""
    if data is None:
        return 0, []
    r = Bits(data)
    limbs = r.bits(16)
    require(limbs > 0, "at least one limb")
    if limbs > len(branches):
        return limbs, []
    tracks = [track for b in branches[:limbs] for track in b.tracks if track >= 0]
    runs = []
    left = header.tracks
    while left > 0:
        runs.append((r.gamma() + 1, tracks[r.bits(width(len(tracks) - 1))]))
        left -= runs[-1][0]
    require(left == 0, "one bearer for each track")
    r.finish()
    return limbs, runs


def stand_ins(header: Header, branches: list[Branch], runs: list[tuple[int, int]]) -> list[int]:
    """Gives for each track the one whose position it has: itself, or its bearer if no control point has it."""
    used = {track for b in branches for track in b.tracks}
    named = [bearer for count, bearer in runs for _ in range(count)]
    latest, tracks = branches[0].tracks[0], []
    for track in range(header.tracks):
        if track in used:
            latest = track
        tracks.append(named[track] if named and track not in used else latest)
    return tracks
