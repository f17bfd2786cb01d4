import { api, type Input, type Method, type Result } from '@shared/api/index';
import type { Operation } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { unwatchedTask, type Task } from '@shared/progress';
import type { Context } from './context';
import type { Handlers } from './handlers';

const operations: Record<string, Operation> = api;
const areas = import.meta.glob<Handlers<Record<string, Operation>>>('./*/handlers.ts', { import: 'handlers' });

async function findHandler(method: string): Promise<Handlers<typeof operations>[string] | undefined> {
  return (await areas[`./${method.split('.')[0]}/handlers.ts`]?.())?.[method];
}

/** Runs an operation for a caller that is not trusted to have sent the right shape. */
export async function dispatch(context: Context, method: string, input: unknown, task: Task): Promise<unknown> {
  const operation = Object.hasOwn(operations, method) ? operations[method] : undefined;
  const handler = operation && (await findHandler(method));
  if (!operation || !handler) throw new TrustdeskError('INVALID_INPUT', `There is no operation named ${method}.`);
  try {
    return await handler(context, parseInput(operation.input, input, 'The input'), task);
  } finally {
    if (operation.effect !== 'read') context.emit({ type: 'changed' });
  }
}

export function call<M extends Method>(
  context: Context,
  method: M,
  input: Input<M>,
  task: Task = unwatchedTask(),
): Promise<Result<M>> {
  return dispatch(context, method, input, task) as Promise<Result<M>>;
}
