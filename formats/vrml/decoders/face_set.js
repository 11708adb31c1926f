// The script of CodedIndexedFaceSet. It mirrors connectivity.cpp and coded_face_set.cpp.
/* global node, list, readBit, readNumber, readTuples, readQuantised */
/* global FLAG, COUNT, GATE, FACE_SIZE, TURN, BEHIND, AHEAD, FRESH, DISTANCE, RECENT */
/* global MFInt32, MFVec2f, MFVec3f, MFColor, SFVec2f, SFVec3f, SFColor */

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- The browser calls it.
function initialize() {
  const faces = [], corners = [], vertices = [], gatesByEdge = {};

  const latest = (gates) => {
    while (gates.length && !gates.at(-1).open) gates.pop();
    return gates.at(-1);
  };
  const crowding = (index) => Math.min(vertices[index].faces, 7);

  const readFace = (gate) => {
    const first = corners.length, size = readNumber(FACE_SIZE) + 3, behind = [];
    const flipped = gate ? readBit(GATE, 2 + gate.flipped) : 0, turn = size > 3 ? readNumber(TURN) : 0;
    if (gate) corners.push(gate.start, gate.end);
    for (let step = gate; step && behind.length < size - 1; step = latest(vertices[step.start].arriving)) {
      behind.push(step.start);
    }
    for (let left = gate ? size - 2 : size; left; left--) {
      const before = corners.at(-1), back = behind[left], last = left > 1 ? 0 : 8;
      const ahead = left < size ? latest(vertices[before].leaving)?.end : -1;
      corners.push(
        back >= 0 && readBit(BEHIND, crowding(behind[left - 1]) + last + 16 * (back === ahead)) ? back
        : ahead >= 0 && ahead !== back && readBit(AHEAD, crowding(before) + last) ? ahead
        : readBit(FRESH, 0) ? vertices.push({ leaving: [], arriving: [], faces: 0 }) - 1
        : vertices.length - 1 - readNumber(DISTANCE));
    }
    list(size, (index) => {
      const end = corners[first + index], start = corners[first + ((index + 1) % size)];
      const met = gate && !index ? gate : gatesByEdge[[end, start]];
      vertices[end].faces++;
      if (met?.open || (gate && !index)) return (met.open = 0);
      const shared = first + index, beyond = first + ((index + size - 1) % size);
      const added = (gatesByEdge[[start, end]] = { start, end, shared, beyond, flipped, open: 1 });
      vertices[start].leaving.push(added);
      vertices[end].arriving.push(added);
    });
    faces.push([first, size, gate, flipped, turn]);
  };

  for (let count = readNumber(COUNT), pivot = 0; faces.length < count; ) {
    const vertex = vertices[pivot], leaving = vertex && latest(vertex.leaving);
    const gate = vertex && (leaving ?? latest(vertex.arriving));
    if (gate) {
      gate.open = 0;
      if (readBit(GATE, leaving ? 0 : 1)) readFace(gate);
    } else if (vertex) pivot++;
    else readFace();
  }

  ["coord", "texCoord", "color", "normal"].map((name, layer) => {
    if (layer && !readBit(FLAG, 2)) return;
    const perFace = layer && readBit(FLAG, 3), recents = [], guides = [], indices = new MFInt32();
    let count = 0;
    const ids = !layer ? corners : (perFace ? faces.map(() => 0) : corners).map((vertex) => {
      const recent = recents[vertex] ?? [];
      const id = recent.find((unused, index) => readBit(RECENT, 4 * recent.length + index))
        ?? (readBit(FRESH, recent.length ? 2 : 1) ? count++ : count - 1 - readNumber(DISTANCE));
      recents[vertex] = [...new Set([id, ...recent])].slice(0, 4);
      return id;
    });

    for (const [first, size, gate] of faces) {
      list(perFace ? 0 : size, (index) => {
        const before = index ? ids[first + index - 1] : guides.length - 1;
        if (ids[first + index] === guides.length) guides.push(
          index === 2 && ids[gate?.shared] === before ? [before, size > 3 ? before : ids[first], ids[gate.beyond]]
          : index === 3 && size === 4 ? [before, ids[first], ids[first + 1]]
          : [before]);
      });
    }
    list(readNumber(COUNT), () => guides.push([guides.length - 1]));

    const tuples = readBit(FLAG, 4) && readQuantised(guides, layer === 1 ? 2 : 3);
    const numbers = readBit(FLAG, 5) && readTuples(guides, 1);
    const numberOf = (id) => (numbers ? numbers[id][0] : id);
    if (tuples) {
      const values = new [MFVec3f, MFVec2f, MFColor, MFVec3f][layer]();
      tuples.map((tuple, id) => (values[numberOf(id)] = new [SFVec3f, SFVec2f, SFColor, SFVec3f][layer](...tuple)));
      node[name][["point", "point", "color", "vector"][layer]] = values;
    }
    count = 0;
    faces.map(([first, size, , flipped, turn], face) => {
      const own = ids.slice(first, first + size);
      if (flipped) own.reverse();
      list(perFace ? 0 : size, (index) => (indices[count++] = numberOf(own[(index + turn) % size])));
      indices[count++] = perFace ? numberOf(ids[face]) : -1;
    });
    node["set_" + name + "Index"] = indices;
  });
}
