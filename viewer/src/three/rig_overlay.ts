import { BufferAttribute, BufferGeometry, DoubleSide, InterleavedBuffer, InterleavedBufferAttribute, LineBasicMaterial, LineSegments, Mesh, MeshStandardMaterial } from "three";
import type { Frame } from "../decoder/messages";
import { type Figure, SkinnedFigure } from "./figure";
import { SkinnedPart } from "./part";

/** The last two also show a rig's skeleton, and the last colours its mesh by the joints that move it. */
export type RigView = "model" | "skeleton" | "binding";

/** A rig's skeleton, which shows through everything, and its mesh in the colours of its joints. */
export class RigOverlay {
  private readonly skeleton = new LineSegments(new BufferGeometry(), new LineBasicMaterial({ vertexColors: true, depthTest: false, transparent: true }));
  private readonly material = new MeshStandardMaterial({ vertexColors: true, side: DoubleSide });
  private readonly binding: Mesh;
  private view?: RigView;

  constructor(private readonly figure: Figure) {
    this.binding = new (figure instanceof SkinnedFigure ? SkinnedPart : Mesh)(undefined, this.material);
    this.skeleton.renderOrder = Infinity;
    this.skeleton.frustumCulled = this.binding.frustumCulled = false;
    figure.add(this.skeleton, this.binding);
  }

  show(view: RigView, { skeleton, binding }: NonNullable<Frame["inspection"]>): void {
    const { figure } = this;
    const buffer = new InterleavedBuffer(skeleton, 6);
    this.skeleton.geometry.dispose();
    this.skeleton.geometry = new BufferGeometry()
      .setAttribute("position", new InterleavedBufferAttribute(buffer, 3, 0))
      .setAttribute("color", new InterleavedBufferAttribute(buffer, 3, 3));
    if (binding && figure.level) {
      const { tracks, indices } = figure.level.shape;
      const colours = Float32Array.from({ length: 3 * tracks.length }, (_, i) => binding[3 * tracks[Math.floor(i / 3)] + (i % 3)]);
      const geometry = (this.binding.geometry = new BufferGeometry().setIndex(new BufferAttribute(indices, 1)));
      geometry.attributes = { ...figure.parts[0].geometry.attributes, color: new BufferAttribute(colours, 3) };
    }
    if (figure instanceof SkinnedFigure) Object.assign(this.binding, { skeleton: figure.joints, boundingBox: figure.parts[0].boundingBox, boundingSphere: figure.parts[0].boundingSphere });
    this.choose(view);
  }

  /** Tells whether the view has changed. */
  choose(view: RigView): boolean {
    if (view === this.view) return false;
    this.view = view;
    this.skeleton.visible = view !== "model";
    this.binding.visible = view === "binding";
    for (const part of this.figure.parts) part.visible = !this.binding.visible;
    // Black, since its own colours would be lost against the same ones.
    this.skeleton.material.color.setScalar(this.binding.visible ? 0 : 1);
    return true;
  }

  dispose(): void {
    this.choose("model");
    for (const part of [this.skeleton, this.binding]) part.removeFromParent().geometry.dispose();
    for (const material of [this.skeleton.material, this.material]) material.dispose();
  }
}
