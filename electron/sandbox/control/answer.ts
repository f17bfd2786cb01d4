import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { z } from 'zod';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { explainDatabaseError } from '@store/database';
import { digestOf } from '../derived-key';
import type { ControlLine } from '../process/control-client';
import { CONTROL_PATH } from '../process/protocol';

export interface ControlTask {
  /** Aborts when the caller has gone. */
  signal: AbortSignal;
  onProgress(done: number, total: number): void;
}

export type ControlActions = Record<string, (input: unknown, task: ControlTask) => unknown>;

function explain(cause: unknown): TrustdeskError {
  if (cause instanceof TrustdeskError) return cause;
  if (cause instanceof z.ZodError) return new TrustdeskError('INVALID_INPUT', z.prettifyError(cause));
  console.error(cause);
  return explainDatabaseError(cause, 'The sandbox’s ledger') ?? new TrustdeskError('SANDBOX_FAILED', messageOf(cause));
}

/** Answers a control route, for a caller who could read the instance's secret. */
export async function answerControl(
  actions: ControlActions,
  secret: string,
  request: IncomingMessage,
  response: ServerResponse,
) {
  const name = request.url?.slice(CONTROL_PATH.length + 1) ?? '';
  const action = Object.hasOwn(actions, name) ? actions[name] : undefined;
  const admitted = timingSafeEqual(digestOf(request.headers.authorization ?? ''), digestOf(`Bearer ${secret}`));
  if (!admitted || !action) return void response.writeHead(admitted ? 404 : 401).end();

  const gone = new AbortController();
  response.once('close', () => gone.abort()).writeHead(200, { 'content-type': 'application/jsonl' });
  const send = (line: ControlLine): void => void response.write(`${JSON.stringify(line)}\n`);
  try {
    const task: ControlTask = { signal: gone.signal, onProgress: (done, total) => send({ done, total }) };
    send({ result: (await action(await json(request), task)) ?? null });
  } catch (error) {
    send({ error: explain(error).toJSON() });
  }
  response.end();
}
