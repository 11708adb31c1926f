#!/usr/bin/env python3
"""Prints every track's position at one time, through the C library.

Usage: sample_pose.py FILE.aspen SECONDS
"""

import ctypes as c
import sys
from pathlib import Path


class Info(c.Structure):
    """aspen_info, in aspen/aspen.h."""

    _fields_ = [
        *((name, c.c_int32) for name in ("is_mesh", "up", "loops")),
        *((name, c.c_uint32) for name in ("branch_count", "track_count", "frame_count")),
        *((name, c.c_double) for name in ("fps", "seconds", "shape_tolerance", "motion_tolerance")),
        ("origin", c.c_double * 3),
        ("low", c.c_float * 3),
        ("high", c.c_float * 3),
    ]


aspen = c.CDLL("libaspen.so.1")
aspen.aspen_create.argtypes = [c.c_uint64]
aspen.aspen_create.restype = c.c_void_p
aspen.aspen_destroy.argtypes = [c.c_void_p]
aspen.aspen_error.argtypes = [c.c_void_p]
aspen.aspen_error.restype = c.c_char_p
aspen.aspen_feed.argtypes = [c.c_void_p, c.c_char_p, c.c_size_t]
aspen.aspen_get_info.argtypes = [c.c_void_p, c.POINTER(Info)]
aspen.aspen_sample.argtypes = [c.c_void_p, c.c_double, c.POINTER(c.c_float), c.c_size_t]


def pose_at(content: bytes, seconds: float) -> list[tuple[float, ...]]:
    """In the coordinates of what was encoded. Raises ValueError for a bad file."""
    stream = aspen.aspen_create(0)

    def check(status: int) -> None:
        if status != 0:
            raise ValueError(aspen.aspen_error(stream).decode())

    try:
        info = Info()
        check(aspen.aspen_feed(stream, content, len(content)))
        check(aspen.aspen_get_info(stream, info))
        pose = (c.c_float * (3 * info.track_count))()
        check(aspen.aspen_sample(stream, seconds, pose, info.track_count))
    finally:
        aspen.aspen_destroy(stream)
    return [tuple(info.origin[axis] + pose[i + axis] for axis in range(3)) for i in range(0, len(pose), 3)]


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        for position in pose_at(Path(sys.argv[1]).read_bytes(), float(sys.argv[2])):
            print(*(f"{value:.6f}" for value in position))
    except (OSError, ValueError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
