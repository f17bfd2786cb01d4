import type { z } from 'zod';
import type { Scope } from '@ebsi/contracts/contract';
import type { Service } from '@shared/network';
import type { TokenGrant } from '../authorisation/access-tokens';
import type { Call } from '../chain/call';
import { RpcError } from '../problem';
import type { Contracts, Sandbox } from '../sandbox';

export type Params = Record<string, unknown>;

/** An argument that the API refuses before any contract sees it. */
export class FieldFault extends Error {
  constructor(
    readonly field: string,
    reason: string,
  ) {
    super(reason);
  }
}

export interface Rule<Args = Params> {
  /** In place of the registry's. */
  scopes?: Scope[];
  /** By the ABI's argument names. */
  params: z.ZodType<Args>;
  /** Brings JSON-RPC parameters into the ABI's names and shape. */
  adapt?(params: Params, sandbox: Sandbox): Params;
  /** The contract's function, where it is not named as the JSON-RPC method is. */
  encodes?: string;
  /** What the API checks, when it builds and again when it sends. */
  check?(args: Args, grant: TokenGrant, sandbox: Sandbox): void | Promise<void>;
  /** What the contract does, when the transaction is mined. */
  run(contracts: Contracts, call: Call, args: Args): void;
}

export function rule<Args extends Params>(definition: Rule<Args>): Rule {
  return definition;
}

/** A function that `eth_call` reads. */
export interface View {
  signature: string;
  /** Gives the values that it returns. */
  read(contracts: Contracts, args: unknown[], call: Pick<Call, 'time'>): unknown[];
}

export const view = (signature: string, read: View['read']): View => ({ signature, read });

/** The contract of one registry. The ABIs are the client's; these rules are the sandbox's own. */
export interface Registry {
  service: Service;
  /** A write needs a token with one of these. */
  scopes: Scope[];
  rules: Record<string, Rule>;
  /** Signatures of the contract's events. */
  events: string[];
  /** Events that had another name in 2023. */
  eventNamesOf2023?: Record<string, string>;
  views?: View[];
  /** Whether whoever signs must control the DID that the access token was given to. */
  signerControlsSubject?: boolean;
}

export function requireSubject(did: string, grant: TokenGrant): void {
  if (did !== grant.sub) throw new RpcError("Access token sub doesn't match the DID from the payload");
}

/** Takes parameters under the names that earlier clients give them too. */
export function renamed(aliases: Record<string, string>): (params: Params) => Params {
  return (params) => Object.fromEntries(Object.entries(params).map(([name, value]) => [aliases[name] ?? name, value]));
}
