import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { init, type WrappedPdfiumModule } from '@embedpdf/pdfium';

const MEMORY_BYTES = 512 * 1024 * 1024;
const PAGE_BYTES = 64 * 1024;

/** Chromium's PDF reader as WebAssembly, without its JavaScript engine. It is there once `loadPdfium` has run. */
export let pdfium: WrappedPdfiumModule;
let memory: WebAssembly.Memory;

export async function loadPdfium(): Promise<void> {
  if (pdfium) return;
  const file = createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm');
  const silent = (): void => undefined;
  pdfium = await init({ wasmBinary: new Uint8Array(readFileSync(file)).buffer, print: silent, printErr: silent });
  pdfium.PDFiumExt_Init();

  // A few kilobytes of PDF can inflate to gigabytes, and a worker's own limits do not cover this memory.
  memory = Reflect.get(pdfium.pdfium.wasmExports, 'memory') as WebAssembly.Memory;
  const grow = memory.grow.bind(memory);
  memory.grow = (pages: number): number => {
    if (memory.buffer.byteLength + pages * PAGE_BYTES <= MEMORY_BYTES) return grow(pages);
    throw new RangeError('Out of memory');
  };
}

export const heap = (pointer: number, length: number): Buffer => Buffer.from(memory.buffer, pointer, length);

export function allocate(length: number): number {
  const pointer = pdfium.pdfium.wasmExports.malloc(length + 1);
  if (pointer === 0) throw new RangeError('Out of memory');
  return pointer;
}

/** What a call writes to a buffer of that length. */
export function written(length: number, write: (pointer: number) => unknown): Buffer {
  const pointer = allocate(length);
  write(pointer);
  const bytes = Buffer.from(heap(pointer, length));
  pdfium.pdfium.wasmExports.free(pointer);
  return bytes;
}

/** From a call that gives the length in bytes when it gets no buffer. */
export function textFrom(
  read: (pointer: number, length: number) => number,
  encoding: BufferEncoding = 'utf16le',
): string {
  const length = read(0, 0);
  return written(length, (pointer) => read(pointer, length))
    .toString(encoding)
    .replace(/\0$/, '');
}
