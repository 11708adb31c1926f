import { Box3, Group, Matrix4, Vector3 } from "three";
import type { Header } from "../decoder/types";

/** A plant or a mesh, turned so that y is up. Its children are in the file's own axes. */
export abstract class Figure<Shape> extends Group {
  /** Around the shape at rest, in the file's axes. */
  protected readonly restBox: Box3;
  private readonly resources: { dispose(): void }[] = [];

  constructor(header: Header) {
    super();
    const axes = [new Vector3(1, 0, 0), new Vector3(0, 1, 0), new Vector3(0, 0, 1)];
    const [up, right] = [axes[header.up], axes[header.up === 0 ? 2 : 0]];
    this.setRotationFromMatrix(new Matrix4().makeBasis(right, up, right.clone().cross(up)).transpose());
    this.restBox = new Box3(new Vector3(...header.low), new Vector3(...header.high));
  }

  /** `setPose` must follow before it is drawn. */
  abstract setShape(shape: Shape): void;
  /** It keeps no hold on `pose`. */
  abstract setPose(pose: Float32Array): void;

  /** Around the shape at rest, in its parent's space. */
  box(): Box3 {
    this.updateMatrix();
    return this.restBox.clone().applyMatrix4(this.matrix);
  }

  release(): void {
    this.removeFromParent();
    for (const resource of this.resources) resource.dispose();
  }

  /** Has a GPU resource freed with the figure. */
  protected own<Resource extends { dispose(): void }>(resource: Resource): Resource {
    this.resources.push(resource);
    return resource;
  }
}
