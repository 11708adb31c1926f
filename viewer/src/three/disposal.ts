import { Object3D } from "three";

/** Object3D has no such method in older releases of three.js. */
export function tellOfDisposal(object: Object3D): void {
  (Object3D.prototype as Partial<Object3D>).dispose?.call(object);
}
