import { type Camera, type Matrix4, Vector3 } from "three";

// Cameras as the worker takes them, in the plants' axes.

/** The numbers of a ShadowBox, in viewer/wasm/forest/batches.h, into which nothing casts. */
export const noShadows = [0, 0, 0, 0, 0, 1, -1e9, 1];
/** In metres, around a lamp. */
const farthestLampShadow = 60;
/** The tangent of half the height of the view, where hills may lift any plant into it. */
const steepest = 3;

function axisOf(camera: Camera, column: number, toPlants: Matrix4): Vector3 {
  return new Vector3().setFromMatrixColumn(camera.matrixWorld, column).transformDirection(toPlants);
}

/** The numbers of a Viewpoint, in aspen/fetch.h. An orthographic camera counts as the one whose view is as wide where it meets the ground. */
export function viewpointOf(camera: Camera, pixels: number, toPlants: Matrix4, isHilly: boolean): number[] {
  const { elements } = camera.projectionMatrix;
  const eye = new Vector3().setFromMatrixPosition(camera.matrixWorld).applyMatrix4(toPlants);
  const forward = axisOf(camera, 2, toPlants).negate();
  let [wide, tall] = [(1 + Math.abs(elements[8])) / Math.abs(elements[0]), (1 + Math.abs(elements[9])) / Math.abs(elements[5])];
  if (elements[11] === 0) {
    const [scale, ahead] = [toPlants.getMaxScaleOnAxis(), Math.min(Math.max(eye.z / Math.max(-forward.z, 0.1), 0), 1000)];
    const distance = 3 * scale * Math.max(wide, tall);
    eye.addScaledVector(forward, ahead - distance);
    [wide, tall] = [wide, tall].map((half) => (1.5 * scale * half) / distance);
  }
  const shown = isHilly ? Math.max(tall, steepest) : tall;
  return [...eye.toArray(), ...forward.toArray(), ...axisOf(camera, 1, toPlants).toArray(), 2 * Math.atan(shown), wide / shown, (pixels * shown) / tall];
}

/** `pixels` is the side of its map. */
export function shadowBoxOf(camera: Camera, pixels: number, toPlants: Matrix4): number[] {
  const { elements } = camera.projectionMatrix;
  const isSun = elements[11] === 0;
  const centre = isSun ? new Vector3().unproject(camera) : new Vector3().setFromMatrixPosition(camera.matrixWorld);
  const radius = isSun ? toPlants.getMaxScaleOnAxis() / Math.min(Math.abs(elements[0]), Math.abs(elements[5])) : farthestLampShadow;
  const sunward = isSun ? axisOf(camera, 2, toPlants) : new Vector3(0, 0, 1);
  return [...centre.applyMatrix4(toPlants).toArray(), ...sunward.toArray(), radius, pixels / (2 * radius)];
}
