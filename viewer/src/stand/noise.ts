import { DataTexture, LinearFilter, LinearMipmapLinearFilter, MathUtils, RepeatWrapping } from "three";

const size = 256;

/** Adds smooth noise with `cells` bumps along an edge, which tiles. */
function addOctave(field: Float32Array, cells: number, weight: number): void {
  const angles = Array.from({ length: cells * cells }, () => 2 * Math.PI * MathUtils.seededRandom());
  const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  const slope = (column: number, row: number, x: number, y: number): number => {
    const corner = (row % cells) * cells + (column % cells);
    return cosines[corner] * (x - column) + sines[corner] * (y - row);
  };
  for (let i = 0; i < field.length; i++) {
    const x = (((i % size) + 0.5) * cells) / size;
    const y = ((Math.floor(i / size) + 0.5) * cells) / size;
    const [column, row] = [Math.floor(x), Math.floor(y)];
    const across = MathUtils.smootherstep(x, column, column + 1);
    const near = MathUtils.lerp(slope(column, row, x, y), slope(column + 1, row, x, y), across);
    const far = MathUtils.lerp(slope(column, row + 1, x, y), slope(column + 1, row + 1, x, y), across);
    field[i] += weight * MathUtils.lerp(near, far, MathUtils.smootherstep(y, row, row + 1));
  }
}

/** Fractal noise around one half, for bark, ground and clouds: blue is coarse, red finer and green finest. */
function makeNoise(): DataTexture {
  const texels = new Uint8ClampedArray(4 * size * size);
  MathUtils.seededRandom(7);
  [8, 32, 4].forEach((coarsest, channel) => {
    const field = new Float32Array(size * size).fill(0.5);
    for (let cells = coarsest, weight = 0.5; cells < size; cells *= 2, weight /= 2) addOctave(field, cells, weight);
    field.forEach((value, i) => (texels[4 * i + channel] = 255 * value));
  });
  const texture = new DataTexture(new Uint8Array(texels.buffer), size, size);
  texture.wrapS = texture.wrapT = RepeatWrapping;
  texture.magFilter = LinearFilter;
  texture.minFilter = LinearMipmapLinearFilter;
  texture.generateMipmaps = true;
  texture.needsUpdate = true;
  return texture;
}

let shared: DataTexture | undefined;

/** Made when it is first needed. */
export function noiseTexture(): DataTexture {
  return (shared ??= makeNoise());
}
