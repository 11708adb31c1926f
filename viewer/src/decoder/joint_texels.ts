// How poses lie in a texture. The worker lays them out, so that the page has nothing to copy.

/** In texels, of which a matrix takes four. The largest crowd then stays within the 2,048 rows that every GPU allows. */
const widest = 1024;

export function textureSize(floats: number): [width: number, height: number] {
  const width = Math.min(Math.ceil(floats / 16) * 4, widest);
  return [width, Math.ceil(floats / (4 * width))];
}

/**
 * One pose after another, and in the last texel how many they are and, below 0, the joints of each. It fills one of the `spares` if that
 * fits. With `room`, it leaves space for a few more, so that a crowd's texture seldom changes its size.
 */
export function texelsOf(poses: Float32Array, poseCount: number, spares: ArrayBuffer[], room = 1): Float32Array<ArrayBuffer> {
  const [width, height] = textureSize(room * poses.length + 16);
  const spare = spares.findIndex(({ byteLength }) => byteLength >= 4 * (poses.length + 16) && byteLength <= 16 * width * height * room);
  const texels = new Float32Array(spare < 0 ? new ArrayBuffer(16 * width * height) : spares.splice(spare, 1)[0]);
  texels.set(poses);
  texels.set([poseCount, 0, 0, -poses.length / (16 * poseCount)], texels.length - 4);
  return texels;
}
