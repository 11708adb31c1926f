#!/usr/bin/env python3
"""Holds the C++ files to the layout in docs/architecture.md. Usage: layers.py [BUILD_FOLDER]

With a build, it also reads the libraries' objects, since a call through a public header needs no include.
"""

import json
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parent.parent

# Each folder may use only those before it. A game links the ones that are marked with *.
LAYERS = """
*include/aspen include/aspen/authoring
*wavelet
*codec *codec/entropy *codec/container *codec/plant *codec/mesh *codec/geometry *codec/rig codec/encode
*animation *animation/geometry *animation/figure animation/encode
platform
plants plants/growth plants/sway plants/rigging
formats/io formats/text formats/mesh formats/scans formats/gltf formats/vrml formats
*stream/client stream/http stream/udp
*forest forest/inventory forest/build forest/net
*c_api
*viewer/wasm *viewer/wasm/forest viewer
tools/charts tools/link_test tools/compare tools/cli tools/bench/kit tools/bench tools/pictures
samples samples/programs samples/grove compat tests
""".split()
ORDER = [layer.lstrip("*") for layer in LAYERS]
RUNTIME = {layer[1:] for layer in LAYERS if layer.startswith("*")}
MOST_FILES = 99
LINUX_ONLY = re.compile(r'\b(sendfile|renameat2|syncfs|prctl|mallinfo2|sigtimedwait)\(|\b(O_TMPFILE|MSG_MORE)\b|"/proc/')


def layer_of(path: str) -> str:
    """The folders within compat/ and tests/ are in no order."""
    top = PurePosixPath(path).parts[0]
    return top if top in ("compat", "tests") else str(PurePosixPath(path).parent)


def objection(user: str, used: str) -> str | None:
    a, b = layer_of(user), layer_of(used)
    if a not in ORDER or b not in ORDER:
        return None
    if a in RUNTIME and b not in RUNTIME:
        return "a game links the one and not the other"
    return f"{b} is below {a}" if ORDER.index(b) > ORDER.index(a) else None


def check_sources(sources: dict[str, str]) -> list[str]:
    """Takes each C++ file's text, by its path from the root."""
    faults = []
    for path, text in sources.items():
        if layer_of(path) not in ORDER:
            faults.append(f"{path}: its folder is in no layer; add it to .ci/layers.py and docs/architecture.md")
        if layer_of(path) != "platform" and (call := LINUX_ONLY.search(text)):
            faults.append(f"{path}: only Linux has {call[0]}, so it belongs in platform/")
        for name in re.findall(r'^\s*#\s*include ["<](.+)[">]', text, re.M):
            beside = Path(ROOT, path).parent.joinpath(name).resolve()
            places = [str(beside.relative_to(ROOT))] if beside.is_relative_to(ROOT) else []
            found = [p for p in (*places, f"include/{name}", name, f"compat/{name}") if p in sources]
            if found and (cause := objection(path, found[0])):
                faults.append(f"{path} includes {found[0]}, but {cause}")
    return faults


def check_sizes(paths: list[str]) -> list[str]:
    counts = Counter(PurePosixPath(path).parent for path in paths)
    return [f"{folder} holds {count} files; split it" for folder, count in counts.items() if count > MOST_FILES]


def check_symbols(tables: dict[str, str]) -> list[str]:
    """Takes what `nm -C` says of each source's object."""
    homes = {name: path for path, table in tables.items() for name in re.findall(r" T (.+)", table)}
    return [
        f"{path} calls {name} in {homes[name]}, but {cause}"
        for path, table in tables.items()
        for name in re.findall(r" U (.+)", table)
        if name in homes and (cause := objection(path, homes[name]))
    ]


def symbol_tables(build: Path, sources: dict[str, str]) -> dict[str, str]:
    tables = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words, source = shlex.split(entry["command"]), Path(entry["file"]).resolve()
        target = Path(entry["directory"], words[words.index("-o") + 1])
        path = str(source.relative_to(ROOT)) if source.is_relative_to(ROOT) else ""
        if path in sources and re.search(r"/aspen_(runtime|forest|authoring)\.dir/", str(target)):
            tables[path] = subprocess.check_output(["nm", "-C", target], text=True)
    return tables


if __name__ == "__main__":
    listed = subprocess.check_output(["git", "ls-files", "-z", "-co", "--exclude-standard"], cwd=ROOT, text=True)
    files = [path for path in listed.split("\0") if (ROOT / path).is_file()]
    code = {path: (ROOT / path).read_text() for path in files if path.endswith((".h", ".c", ".cpp"))}
    objects = symbol_tables(Path(sys.argv[1]), code) if len(sys.argv) > 1 else {}
    sys.exit("\n".join(check_sources(code) + check_sizes(files) + check_symbols(objects)) or None)
