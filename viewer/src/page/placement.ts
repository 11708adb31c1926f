import { Box3, Matrix4, Vector3 } from "three";
import type { AspenModel } from "../three/model";
import { stageSize } from "./stage";

const clearance = 0.03 * stageSize;

/** Scales a model to the stage and stands it in the middle. Gives the box that the camera should take in. */
export function standOnStage(model: AspenModel, isMesh: boolean): Box3 {
  const box = model.box ?? new Box3();
  model.scale.setScalar(stageSize / Math.max(1e-6, ...box.getSize(new Vector3())));
  box.min.multiply(model.scale);
  box.max.multiply(model.scale);
  const size = box.getSize(new Vector3());
  // A file does not say where its ground is, and a sheet that is flat at rest needs room to hang.
  const lift = Math.min(...size) < 0.02 * stageSize ? 0.5 * (stageSize - size.y) : 0;
  // A trunk goes a little into the ground, so that one that leans leaves no gap.
  const height = isMesh ? lift - box.min.y : -0.004 * stageSize;
  model.position.copy(box.getCenter(new Vector3()).negate().setY(height));
  box.translate(model.position);
  // What is deeper than it is wide, such as an animal, says little when seen head on.
  if (isMesh && size.z > 2 * size.x) {
    const turn = new Matrix4().makeRotationY(-1);
    model.applyMatrix4(turn);
    box.applyMatrix4(turn);
  }
  return box.expandByPoint(new Vector3());
}

/** A mesh that sinks less than the grass is high stands on the ground. One that sinks more is lifted out. */
export function keepAboveGround(model: AspenModel, elapsed: number): boolean {
  const sunk = -new Box3().setFromObject(model).min.y;
  if (!(sunk > clearance / 3)) return false;
  model.position.y += (sunk + clearance) * Math.min(1, 10 * elapsed);
  return true;
}
