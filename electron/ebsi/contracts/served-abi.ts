import { FunctionFragment, type ParamType } from 'ethers/abi';
import { orNothing } from '@shared/errors/index';
import { isObject, parseJson, textOf } from '@trust/json';
import { quoteServer } from '../http-errors';
import { sameHex } from '../transaction';
import type { ContractMethod } from './contract';

export interface ServedAbi {
  contractAddress?: string;
  functions: FunctionFragment[];
}

export function readAbi(body: string): ServedAbi | undefined {
  const value = parseJson(body);
  if (!isObject(value) || !Array.isArray(value.abi)) return undefined;
  const entries = value.abi.filter((entry) => isObject(entry) && entry.type === 'function');
  const functions = orNothing(() => entries.map((entry) => FunctionFragment.from(entry)));
  return functions && { contractAddress: textOf(value.contractAddress), functions };
}

const namesIn = (inputs: readonly ParamType[]): string[] =>
  inputs.flatMap((input) => (input.isTuple() ? namesIn(input.components) : [input.name.replace(/^_+|_+$/g, '')]));

/** Two arguments of one type can change places and leave the selector as it was. A mere new name changes nothing. */
function hasMovedArgument(ours: FunctionFragment, theirs: FunctionFragment): boolean {
  const served = namesIn(theirs.inputs);
  return namesIn(ours.inputs).some((name, index) => served.includes(name) && served[index] !== name);
}

const spelt = (fragment: FunctionFragment): string =>
  quoteServer(`${fragment.name}(${fragment.inputs.map((input) => input.format('full')).join(', ')})`);

/** One sentence for each way in which a node's ABI is not the one that these methods are encoded by. */
export function abiDifferences(
  served: ServedAbi,
  address: string,
  methods: readonly Pick<ContractMethod, 'abi'>[],
): string[] {
  const { contractAddress = address, functions } = served;
  if (!sameHex(contractAddress, address))
    return [`its ABI is that of ${quoteServer(contractAddress)}, not of ${address}`];
  return methods.flatMap(({ abi }) => {
    const ours = FunctionFragment.from(abi);
    const namesakes = functions.filter(({ name }) => name === ours.name);
    if (namesakes.some((theirs) => theirs.selector === ours.selector && !hasMovedArgument(ours, theirs))) return [];
    if (namesakes.length === 0) return [`it has no function ${ours.name}`];
    return [`it has ${namesakes.map(spelt).join(' and ')}, where Trustdesk would send ${spelt(ours)}`];
  });
}
