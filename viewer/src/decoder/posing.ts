import type { Outline } from "./figure_shape";
import { texelsOf } from "./joint_texels";
import type { CopyStep, CrowdStep, Frame, Frames, Step } from "./messages";
import type { Stream } from "./stream";

/** After taking up what has arrived, wait this many times as long as that took before doing it again. */
const reshapeRest = 6;
/** Long enough for the player to blend a refinement in, and for new branches to grow. */
const settlingSeconds = 1.5;
/** A copy keeps its level until its size is this far past the bound, so that it does not flicker there. */
const levelSlack = 1.1;
/** Of the texture of each of a crowd's levels, over what its poses take. */
const crowdRoom = 1.04;
/** The numbers of a wind that say how far it has drifted, which change in every frame. */
const [firstOfDrift, endOfWind] = [4, 7];

/** What is remembered of a copy or a crowd, even when the file changes on its server. */
export class Member {
  time = 0;
  level = -1;
  unsettled = 0;
  /** What its last pose was made from, apart from the time. */
  manner = "";
  setting = "";
  placements?: Float32Array;
  /** Of a crowd, at each level. */
  readonly copies: (Uint32Array | undefined)[] = [];
  play?: CopyStep["play"];
  /** The revision of the figure that it has last been posed in. It is -1 until the stream knows of it. */
  revision = -1;
}

function isEqual(a: Uint32Array, b: Uint32Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Answers the steps of all the copies and crowds of one stream. */
export class Posing {
  private outline?: Outline;
  private revision = 0;
  private readonly sentLevels = new Set<number>();
  private normalCount = 0;
  private isStale = true;
  private nextUpdate = 0;
  /** When the figure may free the leaves that stood in for its last twigs. */
  private tidyingTime = Infinity;

  constructor(
    private readonly stream: Stream,
    private readonly members: Map<number, Member>,
  ) {
    for (const member of members.values()) Object.assign(member, { revision: -1, level: -1, manner: "" });
  }

  /** More of the file has come. */
  outdate(): void {
    this.isStale = true;
    for (const member of this.members.values()) member.unsettled = Math.max(member.unsettled, settlingSeconds);
  }

  answer(steps: Step[], hasEnded: boolean): Frames {
    const start = performance.now();
    const updates = start >= this.tidyingTime || (this.isStale && (start >= this.nextUpdate || hasEnded) && (hasEnded || this.knowsParts()));
    const outline = updates ? this.update() : undefined;
    const frames = steps.map((step) => {
      const member = this.members.get(step.id) ?? new Member();
      this.members.set(step.id, member);
      return step.kind === "copy" ? this.poseCopy(step, member) : this.poseCrowd(step, member);
    });
    const fresh = new Set(frames.flatMap(({ batches }) => batches.map(({ level }) => level)).filter((level) => !this.sentLevels.has(level)));
    const levels = [...fresh].map((level) => (this.sentLevels.add(level), this.stream.level(level)));
    if (updates && this.outline) this.nextUpdate = performance.now() + reshapeRest * (performance.now() - start);
    return { kind: "frames", outline, levels, frames };
  }

  /** A mesh's materials come just after its vertices, if it has any, and before its motion. Parts are named by them. */
  private knowsParts(): boolean {
    const { stream } = this;
    return !!this.outline || !stream.header()?.isMesh || stream.hasMaterials() || stream.segments().some(({ arrived }) => arrived > 0);
  }

  private update(): Outline | undefined {
    const outline = this.stream.updateFigure();
    this.isStale = false;
    this.tidyingTime = (outline ?? this.outline)?.isHandingOver ? performance.now() + 1000 * settlingSeconds : Infinity;
    if (!outline) return undefined;
    this.outline = outline;
    this.revision++;
    this.sentLevels.clear();
    for (const member of this.members.values()) member.unsettled = Math.max(member.unsettled, settlingSeconds);
    this.normalCount = outline.isSkinned ? 0 : 3 * this.stream.meshShape().tracks.length;
    return outline;
  }

  private poseCopy(step: CopyStep, member: Member): Frame {
    const { stream, outline } = this;
    const { id, elapsed, air, pixels } = step;
    member.play = step.play ?? member.play;
    if (member.play && stream.playCopy(id, member.play.clip, member.play.fadeSeconds)) {
      member.unsettled = settlingSeconds + member.play.fadeSeconds;
      member.play = undefined;
    }
    const seek = step.seek ?? (member.revision < 0 ? member.time : undefined);
    if (seek !== undefined) stream.seek(id, seek);
    const keepsLevel = member.level >= stream.levelFor(pixels * levelSlack) && member.level <= stream.levelFor(pixels / levelSlack);
    const level = (member.level = keepsLevel ? member.level : stream.levelFor(pixels));
    // The clip starts when there is something to see.
    const status = stream.advance(id, elapsed, { ...step, paused: step.paused || !outline }, level, air);
    stream.playhead = this.members.size > 1 ? undefined : { seconds: status.clip === 0 ? status.time : 0, waits: step.paused || step.waits };

    const setting = air.filter((_, i) => i < firstOfDrift || i >= endOfWind).join();
    if (setting !== member.setting && member.revision > 0) member.unsettled = Math.max(member.unsettled, settlingSeconds);
    const manner = [step.flutter, step.inspects, level, this.revision].join();
    const settled = member.unsettled <= 0 && !this.isStale;
    const [isNew, hasMoved] = [manner !== member.manner, status.time !== member.time || !settled];
    Object.assign(member, { time: status.time, manner, setting, revision: this.revision, unsettled: member.unsettled - elapsed });
    if (!outline || !(isNew || hasMoved)) return { id, status, settled, batches: [] };

    const pose = outline.isSkinned ? texelsOf(stream.pose(), 1, step.spares) : this.withNormals(stream.pose(), step.spares);
    const inspection = step.inspects ? { skeleton: stream.skeleton(), binding: isNew ? stream.binding() : undefined } : undefined;
    return { id, status, settled, batches: [{ level, pose }], inspection };
  }

  private withNormals(tracks: Float32Array, [spare]: ArrayBuffer[]): Float32Array<ArrayBuffer> {
    const { length } = tracks;
    const bytes = 4 * (length + this.normalCount);
    const pose = new Float32Array(spare?.byteLength === bytes ? spare : new ArrayBuffer(bytes));
    pose.set(tracks);
    pose.set(this.stream.normals(pose.subarray(0, length)), length);
    return pose;
  }

  private poseCrowd(step: CrowdStep, member: Member): Frame {
    const { stream, outline } = this;
    const { id, seconds, flutter, setting } = step;
    member.placements = step.placements ?? member.placements;
    if (!outline?.isSkinned || !member.placements) return { id, settled: false, batches: [] };
    if (step.placements || member.revision < 0) stream.place(id, member.placements);
    member.revision = this.revision;
    const batches = stream.poseCrowd(id, seconds, flutter, setting, outline.levelCount).flatMap(({ copies, matrices, poseCount }, level) => {
      const last = member.copies[level];
      const isSame = last?.length === copies.length && !step.placements && isEqual(last, copies);
      if (!isSame) member.copies[level] = copies.slice();
      return copies.length > 0 ? { level, pose: texelsOf(matrices, poseCount, step.spares, crowdRoom), copies: isSame ? undefined : member.copies[level] } : [];
    });
    return { id, settled: !this.isStale, batches };
  }
}
