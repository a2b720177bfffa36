/** The wasm, gzipped and in base 64. The bundler puts it here. */
declare const PACKED_WASM: string;

/** Compiled once, for the page's own thread and for every worker, so that nothing is fetched. */
export async function compileCore(): Promise<WebAssembly.Module> {
  const text = atob(PACKED_WASM);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}
