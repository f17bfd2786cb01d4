import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { Transport } from '@net/transport';
import { messageOf, TrustdeskError, type ErrorBody } from '@shared/errors/index';
import { parseJson } from '@trust/json';
import { baseUrlOf, type Instance } from './instance';
import { CONTROL_PATH } from './protocol';

/** A control route answers in JSON Lines: any progress, then a result or an error. */
export type ControlLine = { done: number; total: number } | { result: unknown } | { error: ErrorBody };

export interface ControlOptions {
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

const lineOf = (text: string) => (parseJson(text) ?? {}) as ControlLine;

/** Sends the instance's secret, so the caller must hold a lease: that proves who listens on the port. */
export async function callControl<Result>(
  instance: Instance,
  action: string,
  input: unknown = {},
  { signal, onProgress }: ControlOptions = {},
): Promise<Result> {
  const transport = new Transport();
  const url = `${baseUrlOf(instance)}${CONTROL_PATH}/${action}`;
  const headers = { authorization: `Bearer ${instance.secret}`, 'content-type': 'application/json' };
  const stream = new PassThrough();
  createInterface(stream).on('line', (text) => {
    const line = lineOf(text);
    if ('done' in line) onProgress?.(line.done, line.total);
  });
  try {
    const request = { url, headers, body: JSON.stringify(input), signal };
    const limits = { maxBytes: Infinity, onData: (chunk: Buffer) => stream.write(chunk) };
    const { status, body } = await transport.send(request, limits);
    if (status !== 200) throw new Error(`status ${status}`);
    const last = lineOf(body.trimEnd().split('\n').at(-1) ?? '');
    if ('error' in last) throw TrustdeskError.fromJSON(last.error);
    if ('result' in last) return last.result as Result;
    throw new Error('it stopped');
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof TrustdeskError) throw cause;
    throw new TrustdeskError('SANDBOX_FAILED', `The sandbox did not finish (${messageOf(cause)}).`, { cause });
  } finally {
    await transport.close();
  }
}
