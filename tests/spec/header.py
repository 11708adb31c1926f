"""The header and the index, from docs/format/header.md, and the list of clips, from docs/format/rigs.md."""

from dataclasses import dataclass

from chunks import Chunk, Kind
from codes import Bits, require
from reals import ZERO, Vector


@dataclass
class Clip:
    name: bytes = b""
    frames: int = 0
    segment_frames: int = 0
    group_segments: int = 0
    cuts: int = 0
    rate: float = 0
    tolerance: float = 0
    loops: int = 0
    wind: tuple[float, float] = (0, 0)


class Header:
    def __init__(self, data: bytes) -> None:
        r = Bits(data)
        require(r.bytes(5) == b"ASPEN", "the signature ASPEN")
        self.version = r.bits(8)
        require(self.version in (1, 2), f"version 1 or 2, not {self.version}")
        self.keeps_points, loops, has_origin, self.layered, pooled = (r.bits(1) for _ in range(5))
        has_clips, has_rig, has_wind = (r.bits(1) and self.version >= 2 for _ in range(3))
        require(not pooled, "a stand's pool for this file")
        self.subject, self.up, self.chunks, self.size = r.bits(8), r.bits(8), r.bits(32), r.bits(64)
        self.origin = Vector(r.double(), r.double(), r.double()) if has_origin else ZERO
        self.low, self.high = (Vector(r.single(), r.single(), r.single()) for _ in range(2))
        self.tracks, self.tiers, self.shape_tolerance = r.bits(32), r.bits(32), r.single()
        self.is_plant = self.subject == 0
        if self.is_plant:
            self.branches = r.bits(32)
            self.species = [r.bits(8), r.single(), r.single(), r.single(), *r.bytes(6), r.single(), r.single()]
        self.first_clip = clip = Clip(frames=r.bits(32), loops=loops)
        self.clips = 1
        self.joints = self.morph_targets = self.channels = 0
        if clip.frames:
            clip.segment_frames, clip.group_segments, self.pass_starts = r.bits(32), r.bits(32), r.bits(32)
            require(r.bits(8) == 0, "transform 0")
            clip.rate, clip.tolerance = r.single(), r.single()
            if self.version >= 2 and not self.layered:
                clip.cuts = r.bits(32)
            if has_clips:
                self.clips = r.bits(32)
            if has_rig:
                self.joints, self.morph_targets, self.channels = r.bits(32), r.bits(32), r.bits(32)
            if has_wind:
                clip.wind = r.single(), r.single()
        r.finish()


def read_clips(header: Header, data: bytes | None) -> list[Clip]:
    if data is None:
        require(header.clips == 1 and not header.channels, "a list of clips")
        return [header.first_clip] if header.first_clip.frames else []
    r = Bits(data)
    clips = []
    for i in range(header.clips):
        clip = Clip(**vars(header.first_clip)) if i == 0 else Clip()
        clip.name, clip.tolerance = r.bytes(r.bits(8)), r.single()
        require(header.channels or clip.tolerance == header.first_clip.tolerance, "the header's motion tolerance")
        if i > 0:
            clip.frames, clip.segment_frames, clip.group_segments = r.varint(), r.varint(), r.varint()
            if not header.layered:
                clip.cuts = r.varint()
            clip.rate, flags = r.single(), r.bits(8)
            clip.loops = flags & 1
            if flags & 2:
                clip.wind = r.single(), r.single()
        clips.append(clip)
    r.finish()
    return clips


def check_index(data: bytes, chunks: list[Chunk], file_size: int) -> None:
    r = Bits(data)
    sizes = []
    while not r.at_end():
        _scope, _importance, size = r.varint(), r.bits(8), r.varint()
        sizes.append(size)
    starts = [chunk.offset for chunk in chunks] + [file_size]
    start = starts[1 + max(i for i, chunk in enumerate(chunks) if chunk.section[0] == Kind.INDEX)]
    for size in sizes:
        start += size
        require(size > 0 and start in starts, "runs of whole chunks")
    require(start == file_size, "runs from the index to the file's end")
