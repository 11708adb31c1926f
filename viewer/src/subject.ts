import { Box3, Group, Matrix4, Vector3 } from "three";
import { type Stage, stageSize } from "./stage";
import type { Header, Stream } from "./stream";

/** A plant or a mesh on the stage. */
export abstract class Subject {
  /** Its children are in the file's own axes and units. */
  protected readonly group = new Group();
  /** The shape at rest, on the stage. */
  readonly box: Box3;
  /** How far above the horizontal it is best seen from, in radians. */
  abstract readonly elevation: number;
  private readonly resources: { dispose(): void }[] = [];

  constructor(
    protected readonly stream: Stream,
    protected readonly stage: Stage,
    header: Header,
  ) {
    const axes = [new Vector3(1, 0, 0), new Vector3(0, 1, 0), new Vector3(0, 0, 1)];
    const [up, right] = [axes[header.up], axes[header.up === 0 ? 2 : 0]];
    this.group.setRotationFromMatrix(new Matrix4().makeBasis(right, up, right.clone().cross(up)).transpose());
    this.box = new Box3(new Vector3(...header.low), new Vector3(...header.high));
    this.group.scale.setScalar(stageSize / Math.max(1e-6, ...this.box.getSize(new Vector3())));
    this.group.updateMatrix();
    this.box.applyMatrix4(this.group.matrix);
    this.group.position.copy(this.box.getCenter(new Vector3()).setY(this.box.min.y).negate());
    this.box.translate(this.group.position);
    stage.add(this.group);
  }

  /** Catches up with the shape that has arrived. `pose` must follow before it is drawn. */
  abstract reshape(): void;

  /** Takes on the stream's pose, `elapsed` seconds after the last. */
  abstract pose(elapsed: number): void;

  dispose(): void {
    this.stage.remove(this.group);
    for (const resource of this.resources) resource.dispose();
  }

  /** Has a GPU resource freed with the subject. */
  protected own<Resource extends { dispose(): void }>(resource: Resource): Resource {
    this.resources.push(resource);
    return resource;
  }

  /** The height on the stage of a point in the file's axes. */
  protected heightOf(point: Vector3): number {
    this.group.updateMatrix();
    return point.applyMatrix4(this.group.matrix).y;
  }
}
