import { unwatchedTask, type Context, type Handlers, type Task } from '@app/workspace/context';
import { api, type Input, type Method, type Result } from '@shared/api/index';
import type { Operation } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';

const operations: Record<string, Operation> = api;

type AreaOf<M> = M extends `${infer Area}.${string}` ? Area : never;
type AnyHandlers = Handlers<typeof operations>;

/** A command loads only the areas that it calls. */
const AREAS: Record<AreaOf<Method>, () => Promise<{ handlers: object }>> = {
  approvals: () => import('@app/governance/approvals/handlers'),
  attributes: () => import('@app/governance/chain/handlers'),
  audit: () => import('@app/audit/handlers'),
  backup: () => import('@app/admin/backup/handlers'),
  campaign: () => import('@app/governance/campaign/handlers'),
  cases: () => import('@app/timestamps/cases/handlers'),
  chain: () => import('@app/governance/chain/handlers'),
  copies: () => import('@app/timestamps/handlers'),
  credentials: () => import('@app/governance/credentials/handlers'),
  demo: () => import('@app/admin/demo/handlers'),
  dids: () => import('@app/governance/dids/handlers'),
  directory: () => import('@app/governance/directory/handlers'),
  endings: () => import('@app/governance/endings/handlers'),
  gateway: () => import('@app/gateway/handlers'),
  handover: () => import('@app/governance/handover/handlers'),
  identities: () => import('@app/signing/identities/handlers'),
  issuance: () => import('@app/governance/issuance/handlers'),
  jobs: () => import('@app/signing/jobs/handlers'),
  networks: () => import('@app/admin/networks/handlers'),
  office: () => import('@app/governance/office/handlers'),
  policies: () => import('@app/verify/policies/handlers'),
  proxies: () => import('@app/governance/proxies/handlers'),
  registry: () => import('@app/audit/registry-handlers'),
  schemas: () => import('@app/governance/schemas/handlers'),
  system: () => import('@app/admin/system/handlers'),
  tickets: () => import('@app/verify/tickets/handlers'),
  timestamps: () => import('@app/timestamps/handlers'),
  tokens: () => import('@app/signing/identities/token-handlers'),
  'trust-lists': () => import('@app/verify/trust-lists/handlers'),
  verify: () => import('@app/verify/handlers'),
};

async function findHandler(method: string): Promise<AnyHandlers[string] | undefined> {
  const { handlers } = await AREAS[method.split('.')[0] as AreaOf<Method>]();
  return (handlers as AnyHandlers)[method];
}

/** Runs an operation for a caller that is not trusted to have sent the right shape. */
export async function dispatch(context: Context, method: string, input: unknown, task: Task): Promise<unknown> {
  const operation = Object.hasOwn(operations, method) ? operations[method] : undefined;
  const handler = operation && (await findHandler(method));
  if (!operation || !handler) throw new TrustdeskError('INVALID_INPUT', `There is no operation named ${method}.`);
  try {
    return (await handler(context, parseInput(operation.input, input, 'The input'), task)) ?? null;
  } finally {
    if (operation.effect === 'write' || operation.effect === 'sign') context.emit({ type: 'changed' });
  }
}

export const effectOf = (method: Method): Operation['effect'] => api[method].effect;

export function call<M extends Method>(
  context: Context,
  method: M,
  input: Input<M>,
  task: Task = unwatchedTask(),
): Promise<Result<M>> {
  return dispatch(context, method, input, task) as Promise<Result<M>>;
}
