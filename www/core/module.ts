/** Compiled once, for the page's own thread and for every worker, so that nothing is fetched. */
export async function compileCore(): Promise<WebAssembly.Module> {
  // The bundler puts the wasm there, gzipped and in base 64.
  const text = atob(document.getElementById("core")?.textContent ?? "");
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}
