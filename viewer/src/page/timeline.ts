import type { Segment } from "../decoder/types";

/** Paints what has arrived: each segment fills from below with its bytes, and its final frames are solid. */
export function paintTimeline(canvas: HTMLCanvasElement, segments: Segment[], frameCount: number): void {
  const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
  const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const style = getComputedStyle(canvas);
  const edge = (frame: number): number => Math.round((frame * width) / frameCount);
  const gap = width > 8 * segments.length ? 1 : 0;
  for (const { firstFrame, frameCount: frames, finalFrames, arrived } of segments) {
    const left = edge(firstFrame);
    pen.fillStyle = style.getPropertyValue("--coarse");
    pen.fillRect(left, height, edge(firstFrame + frames) - left - gap, -Math.ceil(arrived * height));
    pen.fillStyle = style.getPropertyValue("--final");
    pen.fillRect(left, 0, Math.max(edge(firstFrame + finalFrames) - left - gap, 0), height);
  }
}
