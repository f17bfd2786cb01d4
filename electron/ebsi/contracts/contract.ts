import type { Service } from '@shared/network';
import type { Json } from '@shared/review';
import type { IntentKind } from '../intents';
import type { EbsiReader } from '../reader';
import type { Receipt } from '../receipt';

export type CoreScope =
  | 'did-registry:invite'
  | 'did-registry:write'
  | 'issuers-registry:invite'
  | 'issuers-registry:write'
  | 'schemas-registry:write'
  | 'policies-registry:write'
  | 'timestamp:write';

export type Scope =
  | CoreScope
  | 'didr_invite'
  | 'didr_write'
  | 'tir_invite'
  | 'tir_write'
  | 'tsr_write'
  | 'tpr_write'
  | 'timestamp_write'
  | 'tnt_authorise'
  | 'tnt_create'
  | 'tnt_write'
  /** Not a scope of EBSI's: the session token of Authorisation v2, which the oldest APIs take. */
  | 'siop';

/** By the ABI's argument names. Bytes are `0x` hex; integers are numbers, or strings when they are large. */
export type Arguments = Record<string, Json>;

/** A write, in the names of the newest API. The network's own table turns it into bytes and parameters. */
export interface ContractCall {
  service: Service;
  method: string;
  args: Arguments;
  /** The intent that it was made from. */
  kind?: IntentKind;
}

export interface ContractMethod {
  /** Such as `setAttributeData(string did, bytes32 attributeId, bytes attributeData)`. Overloads are separate rows. */
  abi: string;
  /** The scopes that may call it, the usual one first. */
  scopes: Scope[];
  /** The names that JSON-RPC knows arguments by, where they are not the ABI's. Each spelling is tried in turn. */
  spellings?: Record<string, string>[];
  /** The ABI's only argument is a tuple of this name, while a call gives its members flat. */
  wrappedIn?: string;
  /** Whether REST shows the mined write yet. See `writing/visibility.ts` for a method without it. */
  isVisible?(args: Arguments, reader: EbsiReader, receipt: Receipt): Promise<boolean>;
}

export type IsVisible = ContractMethod['isVisible'];

/** One version of one registry. Each file in `tables/` exports some as `contracts`. */
export interface Contract {
  service: Service;
  version: string;
  methods: ContractMethod[];
  /** The functions that we read with `eth_call`, such as `checkPolicy(string policyName, address user) returns (bool)`. */
  views?: string[];
  /** Custom errors, such as `PolicyAttributeMissing(string policy)`, each with its meaning. `{policy}` is that argument. */
  errors?: Record<string, string>;
  /** Revert strings, each with its meaning. */
  reverts?: [pattern: RegExp, explanation: string][];
  /** The names of an integer argument's values, by argument. */
  enums?: Record<string, readonly string[]>;
}

export const isInviteScope = (scope: Scope): boolean => scope.endsWith('invite');

export function scopeOf({ scopes }: ContractMethod, { invited }: { invited: boolean }): Scope {
  return scopes.find((scope) => isInviteScope(scope) === invited) ?? scopes[0] ?? 'siop';
}

export function methodName({ abi }: Pick<ContractMethod, 'abi'>): string {
  return abi.slice(0, abi.indexOf('('));
}

/** What any of Core's registries may revert with, once it has asked the policies registry. */
export const POLICY_CHECK_ERRORS: Record<string, string> = {
  'PolicyAttributeMissing(string policy)':
    'The signing key lacks the policy {policy}, which the Support Office grants.',
  'PolicyInactiveOrNotDefined()': 'This call needs a policy that the network has not defined, or has switched off.',
};
