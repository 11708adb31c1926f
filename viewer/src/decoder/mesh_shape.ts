import { inTurn } from "./module";

/** A mesh as it has arrived so far. All of it is plain data, which can be posted to and from a worker. */
export interface MeshShape {
  /** Zero until the vertices have arrived. */
  trackCount: number;
  /** The track that moves each vertex. The fields down to `edges` are those of Surface, in aspen/shape.h. */
  tracks: Uint32Array;
  smoothing: Uint32Array;
  colours: Uint8Array;
  uvs: Float32Array[];
  triangles: Uint32Array;
  edges: Uint32Array;
  parts: MeshPart[];
  /** Empty for a mesh that has none, or until they have arrived. */
  materials: MeshMaterial[];
  /** PNG, JPEG or WebP files. One is empty until it has arrived. */
  images: Uint8Array<ArrayBuffer>[];
}

export interface MeshPart {
  material: number;
  triangleEnd: number;
  edgeEnd: number;
}

/** As Material, in aspen/shape.h. */
export interface MeshMaterial {
  baseColour: [number, number, number];
  opacity: number;
  emission: [number, number, number];
  metallic: number;
  roughness: number;
  alphaMode: (typeof alphaModes)[number];
  alphaCutoff: number;
  doubleSided: boolean;
  unlit: boolean;
  /** One for each of `textureSlots`. */
  textures: MeshTexture[];
}

export interface MeshTexture {
  /** -1 for none. */
  image: number;
  uvSet: number;
  /** 0 repeats, 1 clamps and 2 mirrors. */
  wrap: [number, number];
  nearest: boolean;
  strength: number;
  offset: [number, number];
  scale: [number, number];
  rotation: number;
}

export const textureSlots = ["baseColour", "metalRough", "normal", "occlusion", "emission"] as const;
const alphaModes = ["opaque", "mask", "blend"] as const;

/** What the module's `mesh` export gives, in its order. The images follow. */
const arrays = ["counts", "tracks", "smoothing", "colours", "uv0", "uv1", "triangles", "edges"] as const;

export function readMaterial(next: () => number): MeshMaterial {
  return {
    baseColour: [next(), next(), next()],
    opacity: next(),
    emission: [next(), next(), next()],
    metallic: next(),
    roughness: next(),
    alphaMode: alphaModes[next()],
    alphaCutoff: next(),
    doubleSided: next() === 1,
    unlit: next() === 1,
    textures: textureSlots.map(() => ({
      image: next(),
      uvSet: next(),
      wrap: [next(), next()],
      nearest: next() === 1,
      strength: next(),
      offset: [next(), next()],
      scale: [next(), next()],
      rotation: next(),
    })),
  };
}

export function readMeshShape(buffers: ArrayBuffer[]): MeshShape {
  const array = (name: (typeof arrays)[number]): ArrayBuffer => buffers[arrays.indexOf(name)];
  const next = inTurn(new Float64Array(array("counts")));
  return {
    trackCount: next(),
    parts: Array.from({ length: next() }, () => ({ material: next(), triangleEnd: next(), edgeEnd: next() })),
    materials: Array.from({ length: next() }, () => readMaterial(next)),
    tracks: new Uint32Array(array("tracks")),
    smoothing: new Uint32Array(array("smoothing")),
    colours: new Uint8Array(array("colours")),
    uvs: [new Float32Array(array("uv0")), new Float32Array(array("uv1"))],
    triangles: new Uint32Array(array("triangles")),
    edges: new Uint32Array(array("edges")),
    images: buffers.slice(arrays.length).map((buffer) => new Uint8Array(buffer)),
  };
}
