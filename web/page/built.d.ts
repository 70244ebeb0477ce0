/** What the bundler puts into the page. */
declare module "built" {
  /** tapejit's WebAssembly, compressed with gzip and written in base 64. */
  export const wasm: string;
  /** The scripts of the two kinds of worker, packed in the same way. */
  export const engineScript: string;
  export const layoutScript: string;
  /** The licences of the libraries in the page, packed in the same way. */
  export const notices: string;
  export const version: string;
  export const examples: import("./examples").Example[];
}
