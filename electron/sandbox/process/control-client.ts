import { request, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { messageOf, TrustdeskError, type ErrorBody } from '@shared/errors/index';
import { HOST, type Instance } from './instance';
import { CONTROL_PATH } from './protocol';

/** A control route answers in JSON Lines: any progress, then a result or an error. */
export type ControlLine = { done: number; total: number } | { result: unknown } | { error: ErrorBody };

export interface ControlOptions {
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

/** Sends the instance's secret, so the caller must hold a lease: that proves who listens on the port. */
export async function callControl<Result>(
  { port, secret }: Instance,
  action: string,
  input: unknown = {},
  { signal, onProgress }: ControlOptions = {},
): Promise<Result> {
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const headers = { authorization: `Bearer ${secret}`, 'content-type': 'application/json' };
      request({ host: HOST, port, method: 'POST', path: `${CONTROL_PATH}/${action}`, agent: false, headers, signal })
        .on('response', resolve)
        .on('error', reject)
        .end(JSON.stringify(input));
    });
    if (response.statusCode !== 200) throw new Error(`status ${response.resume().statusCode}`);
    for await (const text of createInterface(response)) {
      const line = JSON.parse(text) as ControlLine;
      if ('error' in line) throw TrustdeskError.fromJSON(line.error);
      if ('result' in line) return line.result as Result;
      onProgress?.(line.done, line.total);
    }
    throw new Error('it stopped');
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof TrustdeskError) throw cause;
    throw new TrustdeskError('SANDBOX_FAILED', `The sandbox did not finish (${messageOf(cause)}).`, { cause });
  }
}
