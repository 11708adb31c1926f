declare module "*.glsl" {
  const source: string;
  export default source;
}

/** The decoder's module, gzipped and in base64. The build makes it. */
declare module "built/aspen.wasm.gz" {
  const packed: string;
  export default packed;
}

/** decoder/worker.ts as one script. The build makes it. */
declare module "built/worker.txt" {
  const script: string;
  export default script;
}
