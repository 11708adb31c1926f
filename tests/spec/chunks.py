"""Chunks and sections: docs/format.md."""

import zlib
from dataclasses import dataclass
from enum import IntEnum

from codes import Bits, require

Kind = IntEnum(
    "Kind",
    "HEADER MODELS INSTANCES DETAILS VERTICES CONNECTIVITY SEGMENT_GROUP PREDICTORS RESIDUALS BASE_LAYER MATERIALS "
    "CORNERS IMAGE INDEX RIG CLIPS TUFTS BEARERS SKETCH THUMBNAIL",
    start=0,
)

# By kind and index.
Sections = dict[tuple[int, int], bytes]


@dataclass
class Chunk:
    offset: int
    section: tuple[int, int]
    part: int
    last: bool
    dependencies: list[tuple[int, int]]
    payload: bytes


def read_chunks(data: bytes) -> list[Chunk]:
    chunks = []
    offset = 0
    while offset < len(data):
        opening = int.from_bytes(data[offset:offset + 2], "little")
        require(opening >> 11 == 0b10101, f"a chunk's opening at byte {offset}")
        end = offset + opening % 2048
        body = data[offset:end - 4]
        require(zlib.crc32(body).to_bytes(4, "little") == data[end - 4:end], f"a right checksum at byte {end - 4}")
        r = Bits(body[2:])
        kind, dependency_count, last, _importance = r.bits(5), r.bits(2), r.bits(1), r.bits(8)
        index, part = r.varint(), r.varint()
        if not last:
            final_frames = r.varint()
            require(kind == Kind.RESIDUALS or final_frames == 0, "that only residuals make frames final")
        dependencies = [(r.bits(8), r.varint()) for _ in range(dependency_count)]
        payload = r.data[r.position // 8:]
        require(len(payload) <= 1120, "payloads of at most 1,120 bytes")
        chunks.append(Chunk(offset, (kind, index), part, bool(last), dependencies, payload))
        offset = end
    return chunks


def join_sections(chunks: list[Chunk]) -> Sections:
    """Takes the chunks of a whole file, whose order is stricter than a stream's."""
    parts: dict[tuple[int, int], list[Chunk]] = {}
    for chunk in chunks:
        require(all(needed in parts for needed in chunk.dependencies), "that a chunk follows its dependencies")
        earlier = parts.setdefault(chunk.section, [])
        require(chunk.part == len(earlier), "that a chunk follows the part before it")
        earlier.append(chunk)
    require(all(section[-1].last for section in parts.values()), "a last part in every section")
    return {key: b"".join(chunk.payload for chunk in section) for key, section in parts.items()}
