import {
  BufferGeometry,
  DynamicDrawUsage,
  Float32BufferAttribute,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  PlaneGeometry,
} from "three";

/** The three vec4s of a Batch in viewer/wasm/forest/batches.h. */
const batchParts = ["run", "state", "setting"];
const batchFloats = 4 * batchParts.length;

export function tube(sides: number): BufferGeometry {
  return new PlaneGeometry(1, 1, sides).translate(0.5, 0.5, 0);
}

export function spray(): BufferGeometry {
  return new PlaneGeometry(2, 1).translate(0, 0.5, 0);
}

export function card(): BufferGeometry {
  return new PlaneGeometry(2, 2);
}

/** Its corners are told apart by their x. */
export function triangle(): BufferGeometry {
  return new BufferGeometry().setAttribute("position", new Float32BufferAttribute([0, 0, 0, 1, 0, 0, 2, 0, 0], 3)).setIndex([0, 1, 2]);
}

/** `count` copies of a flat shape, told apart by their z, which rises by `step`. */
export function repeated(shape: BufferGeometry, count: number, step = 1): InstancedBufferGeometry {
  const corners = [...shape.attributes.position.array];
  const copies = Array.from({ length: count }, (_, copy) => copy);
  const positions = copies.flatMap((copy) => corners.map((value, i) => (i % 3 === 2 ? copy * step : value)));
  const geometry = new InstancedBufferGeometry();
  geometry.setAttribute("position", new Float32BufferAttribute(positions, 3));
  return geometry.setIndex(copies.flatMap((copy) => [...(shape.index?.array ?? [])].map((i) => i + (copy * corners.length) / 3)));
}

/** Draws a geometry once for each of the batches that it was last given. */
export class Batched {
  count = 0;
  private buffer?: InstancedInterleavedBuffer;

  constructor(readonly geometry: InstancedBufferGeometry) {
    this.set(new Float32Array());
  }

  set(batches: Float32Array): void {
    if (!this.buffer || this.buffer.array.length < batches.length) {
      this.geometry.dispose();
      const buffer = new InstancedInterleavedBuffer(new Float32Array(2 * batches.length + batchFloats), batchFloats);
      batchParts.forEach((name, i) => this.geometry.setAttribute(name, new InterleavedBufferAttribute(buffer, 4, 4 * i)));
      this.buffer = buffer.setUsage(DynamicDrawUsage);
    }
    this.buffer.set(batches, 0).clearUpdateRanges();
    this.buffer.addUpdateRange(0, batches.length);
    this.buffer.needsUpdate = batches.length > 0;
    this.geometry.instanceCount = this.count = batches.length / batchFloats;
  }
}
