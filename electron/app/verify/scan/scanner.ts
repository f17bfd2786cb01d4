import { openWorkerPool, resultOf, type Outcome, type WorkerPool } from '@app/workspace/worker-pool';
import { TrustdeskError } from '@shared/errors/index';
import type { ScannedPdf, Scanner } from '@trust/intake/ticket';
import { TICKET_LIMITS } from '@trust/limits';

export interface ScanRequest {
  kind: 'pdf' | 'picture';
  bytes: Uint8Array;
  name: string;
  limits: typeof TICKET_LIMITS;
}

export type ScanAnswer = Outcome<ScannedPdf | Uint8Array[]>;

/** Reads the pictures and PDFs of one ticket in a thread that can be ended, so that no file can hang the program. */
export class WorkerScanner implements Scanner {
  #pool: Promise<WorkerPool> | undefined;
  #spentMs = 0;

  constructor(
    private readonly seconds: number = TICKET_LIMITS.scanSeconds,
    private readonly cancel?: AbortSignal,
  ) {}

  picture = (bytes: Uint8Array, name: string) => this.#scan({ kind: 'picture', bytes, name }) as Promise<Uint8Array[]>;
  pdf = (bytes: Uint8Array, name: string) => this.#scan({ kind: 'pdf', bytes, name }) as Promise<ScannedPdf>;

  close(): void {
    void this.#pool?.then((pool) => pool.destroy());
    this.#pool = undefined;
  }

  async #scan(request: Omit<ScanRequest, 'limits'>): Promise<unknown> {
    const [leftMs, started] = [Math.ceil(this.seconds * 1000 - this.#spentMs), performance.now()];
    const timeUp = leftMs > 0 ? AbortSignal.timeout(leftMs) : AbortSignal.abort();
    const signal = AbortSignal.any([timeUp, ...(this.cancel ? [this.cancel] : [])]);
    try {
      const pool = await (this.#pool ??= openWorkerPool('scan-worker'));
      return resultOf((await pool.run({ ...request, limits: TICKET_LIMITS }, { signal })) as ScanAnswer);
    } catch (error) {
      // A library that failed may be in any state.
      this.close();
      this.cancel?.throwIfAborted();
      if (!timeUp.aborted) throw error;
      this.#spentMs = Infinity;
      const message = `${request.name} was not read within the ${this.seconds} seconds that a ticket's pictures and PDFs get.`;
      throw new TrustdeskError('LIMIT_EXCEEDED', message, {
        remedy: 'Give only the page or picture that holds the token.',
      });
    } finally {
      this.#spentMs += performance.now() - started;
    }
  }
}
