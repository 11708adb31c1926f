/** Small GLB files, written here so that nothing of Aspen's shapes what its reader is given. */

export type Json = Record<string, unknown>;
type Numbers = Float32Array | Uint8Array | Int16Array | Uint16Array;

const pixel = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNoaPgPAAODAgAApfuJAAAAAElFTkSuQmCC";

export function glb(json: Json, data: Buffer): Buffer {
  const words = (...values: number[]): Buffer => Buffer.from(new Uint32Array(values).buffer);
  const chunk = (type: string, bytes: Buffer, padding: string): Buffer => {
    const padded = Buffer.concat([bytes, Buffer.from(padding.repeat(-bytes.length & 3))]);
    return Buffer.concat([words(padded.length), Buffer.from(type), padded]);
  };
  const text = Buffer.from(JSON.stringify({ ...json, buffers: [{ byteLength: data.length }] }));
  const body = Buffer.concat([chunk("JSON", text, " "), chunk("BIN\0", data, "\0")]);
  return Buffer.concat([Buffer.from("glTF"), words(2, 12 + body.length), body]);
}

class Builder {
  private data = Buffer.alloc(0);
  private readonly bufferViews: Json[] = [];
  private readonly accessors: Json[] = [];

  view(values: Numbers, more: Json = {}): number {
    this.bufferViews.push({ buffer: 0, byteOffset: this.data.length, byteLength: values.byteLength, ...more });
    this.data = Buffer.concat([this.data, new Uint8Array(values.buffer), Buffer.alloc(-values.byteLength & 3)]);
    return this.bufferViews.length - 1;
  }

  accessor(fields: Json): number {
    return this.accessors.push({ componentType: 5126, ...fields }) - 1;
  }

  add(type: string, given: Numbers | number[], more: Json = {}): number {
    const values = Array.isArray(given) ? new Float32Array(given) : given;
    const componentType = { Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123 }[values.constructor.name] ?? 5126;
    const width = type === "SCALAR" ? 1 : type === "MAT4" ? 16 : Number(type[3]);
    const bounds = { min: Array(width).fill(-9), max: Array(width).fill(9) };
    return this.accessor({ bufferView: this.view(values), componentType, type, count: values.length / width, ...bounds, ...more });
  }

  finish(json: Json): Buffer {
    return glb({ asset: { version: "2.0" }, bufferViews: this.bufferViews, accessors: this.accessors, ...json }, this.data);
  }
}

/** A skinned strip with morph targets, a fan on a moving arm and in a mirror, and a clip for each interpolation. */
export function puppet(): Buffer {
  const file = new Builder();
  const waves = (count: number, seed: number): number[] => Array.from({ length: count }, (_, i) => Math.sin(seed + 1.7 * i * i));
  const rows = [0, 1, 2].flatMap((y) => [0, 1].map((x) => [x, y]));
  const interleaved = file.view(new Float32Array(rows.flatMap(([x, y]) => [x, y, 0, x, y / 2])), { byteStride: 20 });
  const sparse = {
    count: 2,
    indices: { bufferView: file.view(new Uint8Array([1, 4])), componentType: 5121 },
    values: { bufferView: file.view(new Float32Array(waves(6, 1))) },
  };
  const bounds = { min: [-9, -9, -9], max: [9, 9, 9] };
  const strip = {
    mode: 5,
    material: 0,
    attributes: {
      POSITION: file.accessor({ bufferView: interleaved, type: "VEC3", count: 6, ...bounds }),
      TEXCOORD_0: file.accessor({ bufferView: interleaved, byteOffset: 12, type: "VEC2", count: 6 }),
      JOINTS_0: file.add("VEC4", new Uint8Array(rows.flatMap(() => [0, 1, 0, 0]))),
      WEIGHTS_0: file.add("VEC4", new Uint8Array(rows.flatMap(([, y]) => [255 - 120 * y, 120 * y, 0, 0])), { normalized: true }),
    },
    targets: [{ POSITION: file.add("VEC3", waves(18, 2)) }, { POSITION: file.accessor({ type: "VEC3", count: 6, sparse, ...bounds }) }],
  };
  const corners = {
    POSITION: file.add("VEC3", waves(15, 3)),
    COLOR_0: file.add("VEC3", waves(15, 4).map(Math.abs)),
    NORMAL: file.add("VEC3", Array(5).fill([0, 0, 1]).flat()),
  };
  const fan = { mode: 6, material: 1, attributes: corners, indices: file.add("SCALAR", new Uint16Array([4, 0, 1, 2, 3])) };
  const wire = { mode: 2, material: 1, attributes: corners };

  const times = file.add("SCALAR", [0.1, 0.5, 0.8]);
  // The last is the far way round from the one before, so that the shorter way must be found.
  const turns = [[0, 0, 0.6, 0.8], [0.8, 0, 0, 0.6], [0, -0.6, 0, -0.8]];
  const animations = ["LINEAR", "STEP", "CUBICSPLINE"].map((interpolation) => {
    const keys = (values: number[][]): number[] =>
      values.flatMap((value, key) =>
        interpolation === "CUBICSPLINE" ? [...waves(value.length, key), ...value, ...waves(value.length, -key)] : value,
      );
    const some = (width: number, add: number): number[][] => [5, 6, 7].map((seed) => waves(width, seed).map((v) => add + v / 2));
    const moves: [number, string, number][] = [
      [2, "rotation", file.add("VEC4", keys(turns))],
      [1, "translation", file.add("VEC3", keys(some(3, 0)))],
      [3, "scale", file.add("VEC3", keys(some(3, 1)))],
      [0, "weights", file.add("SCALAR", keys(some(2, 0.5)))],
    ];
    return {
      name: interpolation,
      samplers: moves.map(([, , output]) => ({ input: times, output, interpolation })),
      channels: moves.map(([node, path], sampler) => ({ sampler, target: { node, path } })),
    };
  });
  const unbind = (y: number): number[] => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -y, 0, 1];
  const transform = { KHR_texture_transform: { offset: [0.25, 0], rotation: 0.5, scale: [2, 3] } };
  return file.finish({
    extensionsUsed: ["KHR_texture_transform", "KHR_materials_unlit"],
    scenes: [{ nodes: [0, 1, 4] }],
    nodes: [
      { name: "banner", mesh: 0, skin: 0, translation: [5, 5, 5] },
      { children: [2] },
      { children: [3], translation: [0, 1, 0] },
      { name: "hand", mesh: 1, translation: [1, 0, 1] },
      { name: "mirror", mesh: 1, matrix: [-1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, -2, 0, 0, 1] },
      { name: "offstage", mesh: 1 },
    ],
    meshes: [{ primitives: [strip] }, { primitives: [fan, wire] }],
    skins: [{ joints: [1, 2], inverseBindMatrices: file.add("MAT4", [...unbind(0), ...unbind(1)]) }],
    materials: [
      {
        name: "cloth",
        pbrMetallicRoughness: { baseColorTexture: { index: 0, extensions: transform }, metallicFactor: 0, roughnessFactor: 0.5 },
        normalTexture: { index: 0, scale: 0.25 },
        alphaMode: "MASK",
        alphaCutoff: 0.25,
        doubleSided: true,
      },
      { name: "glass", pbrMetallicRoughness: { baseColorFactor: [1, 0.5, 0.25, 0.5] }, alphaMode: "BLEND", extensions: { KHR_materials_unlit: {} } },
    ],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [{ magFilter: 9728, minFilter: 9987, wrapS: 33071, wrapT: 33648 }],
    images: [{ bufferView: file.view(new Uint8Array(Buffer.from(pixel, "base64"))), mimeType: "image/png" }],
    animations,
  });
}
