import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  LineBasicMaterial,
  LineSegments,
  Points,
  PointsMaterial,
  Vector3,
} from "three";
import { litMesh } from "./daylight";
import clothFragment from "./shaders/cloth.frag.glsl";
import plainVertex from "./shaders/plain.vert.glsl";
import { type Stage, stageSize } from "./stage";
import type { Header, Stream } from "./stream";
import { Subject } from "./subject";

const clothColour = 0xb8503c;
const wireColour = 0x3a2a20;
const clearance = 0.03 * stageSize;

/** Faces and lines, or bare points where there are neither. */
export class MeshSubject extends Subject {
  readonly elevation = 0.2;
  private readonly positions: BufferAttribute;
  private readonly up: number;
  private readonly faces = this.own(new BufferGeometry());
  private readonly lines = this.own(new BufferGeometry());
  private readonly points = this.own(new BufferGeometry());

  constructor(stream: Stream, stage: Stage, header: Header) {
    super(stream, stage, header);
    this.up = header.up;
    this.positions = new BufferAttribute(new Float32Array(3 * header.trackCount), 3);
    const uniforms = { colour: { value: new Color(clothColour) } };
    const parts = [
      litMesh(this.faces, { vertex: plainVertex, fragment: clothFragment, uniforms, side: DoubleSide }),
      new LineSegments(this.lines, new LineBasicMaterial({ color: wireColour })),
      new Points(this.points, new PointsMaterial({ color: clothColour, size: 4, sizeAttenuation: false })),
    ];
    for (const part of parts) {
      part.geometry.setAttribute("position", this.positions);
      part.frustumCulled = false;
      part.castShadow = !(part instanceof Points);
      this.own(part.material);
    }
    this.group.add(...parts);
    // A file does not say where its ground is, and what is flat at rest needs room to hang.
    const lift = Math.max(clearance, 0.5 * (stageSize - this.box.max.y));
    this.group.position.y += lift;
    this.box.translate(new Vector3(0, lift, 0)).expandByPoint(new Vector3());
  }

  reshape(): void {
    const triangles = this.stream.triangles().slice();
    const edges = this.stream.edges().slice();
    for (const geometry of [this.faces, this.lines, this.points]) geometry.dispose();
    this.faces.setIndex(new BufferAttribute(triangles, 1));
    this.lines.setIndex(new BufferAttribute(edges, 1));
    this.points.setDrawRange(0, triangles.length + edges.length > 0 ? 0 : this.stream.vertexCount());
  }

  pose(elapsed: number): void {
    const pose = this.stream.pose();
    this.positions.set(pose).needsUpdate = true;
    this.faces.computeVertexNormals();
    if (this.stream.vertexCount() === 0) return;
    let lowest = Infinity;
    for (let i = this.up; i < pose.length; i += 3) lowest = Math.min(lowest, pose[i]);
    const sunk = clearance - this.heightOf(new Vector3().setComponent(this.up, lowest));
    if (sunk > 0) this.group.position.y += sunk * Math.min(1, 10 * elapsed);
  }
}
