declare module "*.glsl" {
  const source: string;
  export default source;
}

/** A WebAssembly module, gzipped and in base64. The build makes it. */
declare module "*.wasm.gz" {
  const packed: string;
  export default packed;
}

/** A worker as one script. The build makes it. */
declare module "*worker.txt" {
  const script: string;
  export default script;
}
