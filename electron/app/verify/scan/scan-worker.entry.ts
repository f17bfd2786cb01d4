import { parentPort } from 'node:worker_threads';
import { Refusal } from './refusal';
import type { ScanAnswer, ScanRequest } from './scanner';

const SMALL_BYTES = 512 * 1024;
/** How much WebAssembly runs before V8 optimises it. The usual value is put back, since cached bytecode depends on it. */
const BUDGETS = { usual: 1_800_000, patient: 1_000_000_000 };

const setBudget = (budget: number): void =>
  process.getBuiltinModule('node:v8').setFlagsFromString(`--wasm-tiering-budget=${budget}`);

/** Optimising the readers takes a third of the whole command's work, and a small file is read before that pays. */
async function scanSparingly(request: ScanRequest): Promise<ScanAnswer> {
  if (request.bytes.length > SMALL_BYTES || process.versions.electron) return scan(request);
  setBudget(BUDGETS.patient);
  return scan(request).finally(() => setBudget(BUDGETS.usual));
}

async function scan(request: ScanRequest): Promise<ScanAnswer> {
  const read = request.kind === 'pdf' ? (await import('./pdf')).scanPdf : (await import('./picture')).scanPicture;
  try {
    return { result: await read(request) };
  } catch (error) {
    if (error instanceof Refusal) return { error: error.body };
    const message = `${request.name} cannot be read: it is damaged, cut off, or unpacks to too much.`;
    return { error: { code: 'FILE_UNREADABLE', message, remedy: 'Ask for the file again, or for the token itself.' } };
  }
}

parentPort?.on(
  'message',
  (request: ScanRequest) => void scanSparingly(request).then((answer) => parentPort?.postMessage(answer)),
);
