/** Compiled once, for the page's own thread and for every worker, so that nothing is fetched. */
export async function compileCore(): Promise<WebAssembly.Module> {
  // The bundler puts the wasm there, gzipped and in base 64.
  const holder = document.getElementById("core");
  const text = atob(holder?.dataset.gzip ?? "");
  holder?.remove();
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const unpacked = new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compileStreaming(new Response(unpacked, { headers: { "Content-Type": "application/wasm" } }));
}
