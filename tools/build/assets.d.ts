// The bundler and jest both inline these files: see bundle.mjs and jest-assets.mjs.
declare module '*.csv' {
  const text: string;
  export default text;
}
declare module '*.wgsl' {
  const text: string;
  export default text;
}
declare module '*.wasm' {
  const base64: string;
  export default base64;
}
