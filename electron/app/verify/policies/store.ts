import type { Context } from '@app/workspace/context';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { ListedPolicy } from '@shared/api/policies';
import { TrustdeskError } from '@shared/errors/index';
import { BUILT_IN_POLICIES, type TrustPolicy } from '@shared/policy';
import { PolicyStore, policyTables } from '@store/policy-store';

const policyStore = workspaceStore(policyTables, (database) => new PolicyStore(database));

const builtIn = (name: string) => BUILT_IN_POLICIES.find((policy) => policy.name === name.toLowerCase());

export function listPolicies(context: Context): ListedPolicy[] {
  const own = policyStore(context)
    .all()
    .map((stored) => ({ ...stored, builtIn: false }));
  return [...BUILT_IN_POLICIES.map((policy) => ({ policy, builtIn: true })), ...own];
}

function notFound(name: string): TrustdeskError {
  return new TrustdeskError('POLICY_NOT_FOUND', `There is no trust policy named ${name} on this network.`);
}

/** One that was saved before its name became that of a built-in policy keeps its meaning. */
export function loadPolicy(context: Context, name: string): TrustPolicy {
  const policy = policyStore(context).find(name.normalize())?.policy ?? builtIn(name);
  if (policy) return policy;
  throw notFound(name);
}

function refuseBuiltIn(name: string): void {
  if (!builtIn(name)) return;
  throw new TrustdeskError('INVALID_INPUT', `The policy ${name} is built in, and cannot be changed.`, {
    remedy: 'Save a copy under another name.',
  });
}

export function savePolicy(context: Context, policy: TrustPolicy, replaces?: string): void {
  refuseBuiltIn(policy.name);
  if (policyStore(context).save({ policy, updatedAt: context.now().toISOString() }, replaces)) return;
  throw new TrustdeskError('POLICY_EXISTS', `There is already a trust policy named ${policy.name}.`);
}

export function removePolicy(context: Context, name: string): void {
  if (policyStore(context).remove(name)) return;
  refuseBuiltIn(name);
  throw notFound(name);
}
