// Stand-ins for the browser's Blob and FileReaderSync, since Node cannot read a blob without waiting.

class BlobInMemory {
  readonly held: Buffer;

  constructor(parts: (BlobInMemory | Uint8Array | string)[] = []) {
    this.held = Buffer.concat(parts.map((part) => (part instanceof BlobInMemory ? part.held : Buffer.from(part))));
  }

  get size(): number {
    return this.held.length;
  }

  slice(from: number, to: number): BlobInMemory {
    return new BlobInMemory([this.held.subarray(from, to)]);
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return new Reader().readAsArrayBuffer(this);
  }

  async text(): Promise<string> {
    return this.held.toString();
  }
}

class Reader {
  readAsArrayBuffer({ held }: BlobInMemory): ArrayBuffer {
    return Uint8Array.from(held).buffer;
  }
}

Object.assign(globalThis, { Blob: BlobInMemory, FileReaderSync: Reader });
