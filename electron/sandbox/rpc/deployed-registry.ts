import { Interface } from 'ethers/abi';
import type { z } from 'zod';
import { contractOf } from '@ebsi/contracts/catalogue';
import { decodeCall, encodeArguments, findMethod } from '@ebsi/contracts/codec';
import { methodName, type Arguments, type Contract } from '@ebsi/contracts/contract';
import { sandboxContractAddress } from '@ebsi/contracts/deployments';
import { messageOf } from '@shared/errors/index';
import type { TokenGrant } from '../authorisation/access-tokens';
import { Revert, type Call } from '../chain/call';
import type { Execution } from '../chain/node';
import { RpcError } from '../problem';
import type { Sandbox } from '../sandbox';
import { FieldFault, type Params, type Registry, type Rule } from './rules';

export function parseFields<Output>(schema: z.ZodType<Output>, value: unknown, prefix: string[] = []): Output {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(
    ({ path, message }) => `Invalid '${[...prefix, ...path].join('.')}': ${message}`,
  );
  throw new RpcError(faults.join('\n'));
}

export const FIRST_PARAM = ['params', '0'];

export interface DecodedCall extends Execution {
  name: string;
  rule: Rule;
  args: Params;
}

/** A registry's rules joined to its ABI and address, in the version that this sandbox serves. */
export class DeployedRegistry {
  readonly address: string;
  readonly contract: Contract;
  /** The oldest APIs know no scopes: they take the session token of Authorisation v2. */
  readonly takesSessionToken: boolean;
  /** Its events and views. */
  readonly readable: Interface;

  constructor(
    readonly registry: Registry,
    readonly sandbox: Sandbox,
  ) {
    const version = sandbox.versions[registry.service];
    this.address = sandboxContractAddress(registry.service, version);
    this.contract = contractOf(registry.service, version);
    this.takesSessionToken = this.contract.methods.some(({ scopes }) => scopes.includes('siop'));
    this.readable = new Interface([
      ...registry.events.map((signature) => `event ${signature}`),
      ...(registry.views ?? []).map(({ signature }) => `function ${signature.replace(' returns', ' view returns')}`),
    ]);
  }

  get scopes(): string[] {
    if (this.takesSessionToken) return ['siop'];
    const { rules, scopes } = this.registry;
    return [...new Set(Object.values(rules).flatMap((rule) => rule.scopes ?? scopes))].sort();
  }

  /** The calldata for a JSON-RPC method, after the API's own checks. */
  async encode(name: string, params: Params, grant: TokenGrant): Promise<string> {
    const rule = this.#ruleOf(name);
    if (!rule) throw new RpcError(`The method '${name}' is invalid`);
    this.#requireScope(name, rule, grant);
    const given = rule.adapt?.(params, this.sandbox) ?? params;
    const args = parseFields(rule.params, given, FIRST_PARAM);
    await this.#check(rule, args, grant, FIRST_PARAM);
    const exact = Object.entries(args)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => [key, typeof value === 'number' && !Number.isSafeInteger(value) ? given[key] : value]);
    try {
      const values = Object.fromEntries(exact) as Arguments;
      return encodeArguments(findMethod(this.contract, rule.encodes ?? name, Object.keys(values)), values);
    } catch (error) {
      throw new RpcError(messageOf(error));
    }
  }

  decode(data: string): DecodedCall {
    const decoded = decodeCall(this.contract, data);
    if (!decoded) throw new RpcError('Invalid unsignedTransaction.data');
    const name = methodName(decoded.method);
    const rule = this.#ruleOf(name);
    if (!rule) throw new RpcError(`The function name ${name} can not be used in this context`);
    const args = parseFields(rule.params, decoded.args);
    const run = (call: Call) => this.#execute(() => rule.run(this.sandbox.contracts, this.#renamingEvents(call), args));
    return { name, rule, args, events: this.readable, run };
  }

  /** What the call returns, if it is of a view. */
  read(data: string): string | undefined {
    const { fragment, args = [] } = this.readable.parseTransaction({ data }) ?? {};
    const view = this.registry.views?.find(({ signature }) => signature.startsWith(`${fragment?.name}(`));
    if (!fragment || !view) return undefined;
    const { onLedger, node } = this.sandbox;
    const values = this.#execute(() => view.read(onLedger, [...args], node));
    return this.readable.encodeFunctionResult(fragment, values);
  }

  /** Repeats the checks of the build on what was really signed. */
  async admit({ name, rule, args }: DecodedCall, grant: TokenGrant): Promise<void> {
    this.#requireScope(name, rule, grant);
    await this.#check(rule, args, grant, []);
  }

  #renamingEvents(call: Call): Call {
    const names = this.sandbox.settings.quirks2023 ? this.registry.eventNamesOf2023 : undefined;
    return { ...call, emit: (event, ...values) => call.emit(names?.[event] ?? event, ...values) };
  }

  #execute<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw (this.sandbox.isCore && error instanceof Revert && error.onCore) || error;
    }
  }

  #ruleOf(name: string): Rule | undefined {
    const rule = Object.hasOwn(this.registry.rules, name) ? this.registry.rules[name] : undefined;
    const deployed = this.contract.methods.some((method) => methodName(method) === (rule?.encodes ?? name));
    return deployed ? rule : undefined;
  }

  #requireScope(name: string, { scopes = this.registry.scopes }: Rule, grant: TokenGrant): void {
    if (this.takesSessionToken || scopes.some((scope) => grant.scope.split(' ').includes(scope))) return;
    const wanted = scopes.map((scope) => `'${scope}'`).join(' or ');
    throw new RpcError(`'${name}' requires an access token with the scope ${wanted}`);
  }

  async #check(rule: Rule, args: Params, grant: TokenGrant, prefix: string[]): Promise<void> {
    try {
      await rule.check?.(args, grant, this.sandbox);
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
      throw new RpcError(`Invalid '${[...prefix, error.field].join('.')}': ${error.message}`);
    }
  }
}
