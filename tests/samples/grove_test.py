"""Runs the OpenGL sample under Mesa's software renderer. Usage: grove_test.py ASPEN GROVE"""

import os
import struct
import subprocess
import sys
import tempfile
import zlib

aspen, grove = sys.argv[1:]


def rows_of(path):
    """Of an RGBA PNG file."""
    with open(path, "rb") as file:
        data = file.read()
    width, height = struct.unpack(">II", data[16:24])
    packed, step = zlib.decompress(data[41:]), 4 * width + 1
    assert all(packed[step * y] == 0 for y in range(height)), "the sample writes rows without filters"
    return [packed[step * y + 1 : step * (y + 1)] for y in range(height)]


def leaves_of(address, speed, degrees):
    """The columns of the green pixels against the sky, in the middle of the picture."""
    environment = {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", "no_proxy": "127.0.0.1"}
    command = ["xvfb-run", "-a", "-s", "-screen 0 1024x768x24", grove, address, speed, degrees, "grove.png"]
    said = subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout
    assert said.startswith("40 trees in "), said
    rows = rows_of("grove.png")[:160]
    return [x for row in rows for x in range(430, 570) if row[4 * x + 1] > 1.15 * max(row[4 * x], row[4 * x + 2])]


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    subprocess.run([aspen, *"grow conifer --wind 6,14 --seconds 3 --loop --effort 1 -o tree.aspen".split()], check=True)
    with subprocess.Popen([aspen, "serve", ".", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            right = leaves_of(server.stdout.readline().strip() + "tree.aspen", "22", "0")
        finally:
            server.terminate()
    left = leaves_of("tree.aspen", "22", "180")
    assert min(len(left), len(right)) > 300, f"the nearest crown has {len(left)} and {len(right)} pixels"
    assert sum(right) / len(right) > sum(left) / len(left) + 10, "it leans with the wind"
