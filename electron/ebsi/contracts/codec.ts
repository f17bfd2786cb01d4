import { AbiCoder, FunctionFragment, type ParamType } from 'ethers/abi';
import { orNothing, TrustdeskError } from '@shared/errors/index';
import { getOrMake } from '@shared/maps';
import { serviceTitle, type ApiVersions } from '@shared/network';
import type { Json } from '@shared/review';
import { contractOf } from './catalogue';
import { methodName, type Arguments, type Contract, type ContractCall, type ContractMethod } from './contract';

// Offsets in pasted calldata can all point at the same bytes. By default ethers lets that swell a thousandfold.
AbiCoder._setDefaultMaxInflation(16);

const coder = AbiCoder.defaultAbiCoder();
const parsed = new WeakMap<ContractMethod, { inputs: readonly ParamType[]; selector: string }>();

export function signatureOf(method: ContractMethod): { inputs: readonly ParamType[]; selector: string } {
  return getOrMake(parsed, method, () => {
    const { inputs, selector } = FunctionFragment.from(method.abi);
    return { inputs, selector };
  });
}

/** The arguments as a call names them. */
export function parametersOf(method: ContractMethod): readonly ParamType[] {
  const { inputs } = signatureOf(method);
  return method.wrappedIn ? (inputs[0]?.components ?? []) : inputs;
}

/** The overload that takes exactly these arguments. */
export function findMethod(contract: Contract, name: string, argumentNames: readonly string[]): ContractMethod {
  const overloads = contract.methods.filter((method) => methodName(method) === name);
  const match = overloads.find((method) => {
    const parameters = parametersOf(method);
    return parameters.length === argumentNames.length && parameters.every(({ name }) => argumentNames.includes(name));
  });
  if (match) return match;
  const registry = serviceTitle(contract.service, contract.version);
  if (overloads.length === 0) throw new TrustdeskError('METHOD_UNSUPPORTED', `${registry} has no method ${name}.`);
  throw new TrustdeskError('INVALID_INPUT', `${name} of ${registry} does not take (${argumentNames.join(', ')}).`);
}

function wrap(method: ContractMethod, args: Arguments): Arguments {
  return method.wrappedIn ? { [method.wrappedIn]: args } : args;
}

export function encodeArguments(method: ContractMethod, args: Arguments): string {
  const { inputs, selector } = signatureOf(method);
  const named = wrap(method, args);
  try {
    const values = inputs.map(({ name }) => named[name]);
    return selector + coder.encode(inputs, values).slice(2);
  } catch (cause) {
    const argument = cause instanceof Error && 'argument' in cause && cause.argument ? ` (${cause.argument})` : '';
    throw new TrustdeskError('INVALID_INPUT', `An argument of ${methodName(method)} has the wrong form${argument}.`, {
      cause,
    });
  }
}

export interface EncodedCall {
  contract: Contract;
  method: ContractMethod;
  data: string;
}

export function encodeCall(versions: ApiVersions, { service, method: name, args }: ContractCall): EncodedCall {
  const contract = contractOf(service, versions[service]);
  const method = findMethod(contract, name, Object.keys(args));
  return { contract, method, data: encodeArguments(method, args) };
}

/** The JSON-RPC parameters, without `from`, in each spelling that servers of this version are known to take. */
export function rpcParameters(method: ContractMethod, args: Arguments): Arguments[] {
  const named = Object.entries(wrap(method, args));
  return (method.spellings ?? [{}]).map((spelling) =>
    Object.fromEntries(named.map(([name, value]) => [spelling[name] ?? name, value])),
  );
}

function toJson(type: ParamType, value: unknown): Json {
  if (type.isArray()) return [...(value as unknown[])].map((item) => toJson(type.arrayChildren, item));
  if (type.isTuple()) return toArguments(type.components, value as unknown[]);
  if (typeof value === 'bigint') return value <= Number.MAX_SAFE_INTEGER ? Number(value) : value.toString();
  return value as string | boolean;
}

function toArguments(types: readonly ParamType[], values: readonly unknown[]): Arguments {
  return Object.fromEntries(types.map((type, index) => [type.name, toJson(type, values[index])]));
}

/** Undefined unless the bytes are a well-formed call of one of the contract's methods. */
export function decodeCall(contract: Contract, data: string): { method: ContractMethod; args: Arguments } | undefined {
  const selector = data.slice(0, 10).toLowerCase();
  const method = contract.methods.find((known) => signatureOf(known).selector === selector);
  if (!method) return undefined;
  return orNothing(() => {
    const values = coder.decode(signatureOf(method).inputs, `0x${data.slice(10)}`);
    return { method, args: toArguments(parametersOf(method), method.wrappedIn ? values[0] : values) };
  });
}
