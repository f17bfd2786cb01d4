import { AbiCoder, ErrorFragment } from 'ethers/abi';
import type { Revert } from '@shared/api/jobs';
import { orNothing } from '@shared/errors/index';
import { quoteServer } from '../http-errors';
import { allContracts } from './catalogue';
import type { Contract } from './contract';

const ERROR_SELECTOR = '0x08c379a0';
const PANIC_SELECTOR = '0x4e487b71';

const PANICS: Record<string, string> = {
  '1': 'An assertion in the contract failed, usually for an argument that it does not allow.',
  '17': 'A number overflowed in the contract.',
  '33': 'An argument is not one of the values that the contract knows.',
  '50': 'The contract read past the end of a list.',
};

function explainText(reason: string, contracts: readonly Contract[]): string {
  const known = contracts.flatMap(({ reverts = [] }) => reverts).find(([pattern]) => pattern.test(reason));
  if (known) return known[1];
  const policy = /doesn't have the attribute (\S+)/.exec(reason)?.[1];
  if (policy) return `The signing key lacks the policy ${policy}, which the Support Office grants.`;
  return 'The contract refused the call.';
}

function decodeOne(type: string, data: string): string | undefined {
  return orNothing(() => String(AbiCoder.defaultAbiCoder().decode([type], `0x${data.slice(10)}`)[0]));
}

function explainCustom({ name, inputs }: ErrorFragment, meaning: string, data: string): Revert | undefined {
  return orNothing(() => {
    const decoded = AbiCoder.defaultAbiCoder().decode(inputs, `0x${data.slice(10)}`);
    const values = new Map(inputs.map((input, index) => [input.name, quoteServer(String(decoded[index]))]));
    return {
      reason: `${name}(${[...values.values()].join(', ')})`,
      explanation: meaning.replace(/\{(\w+)\}/g, (_, argument: string) => values.get(argument) ?? ''),
    };
  });
}

/** Undefined unless the bytes are a revert string, a panic or a custom error of a known contract. */
export function decodeRevert(data: string, contract?: Contract): Revert | undefined {
  const contracts = contract ? [contract, ...allContracts] : allContracts;
  const selector = data.slice(0, 10).toLowerCase();
  if (selector === ERROR_SELECTOR) {
    const reason = decodeOne('string', data);
    return reason === undefined ? undefined : { reason, explanation: explainText(reason, contracts) };
  }
  if (selector === PANIC_SELECTOR) {
    const code = decodeOne('uint256', data);
    return code ? { reason: `Panic(${code})`, explanation: PANICS[code] ?? 'The contract failed.' } : undefined;
  }
  const custom = contracts
    .flatMap(({ errors = {} }) => Object.entries(errors))
    .find(([signature]) => ErrorFragment.from(signature).selector === selector);
  return custom && explainCustom(ErrorFragment.from(custom[0]), custom[1], data);
}

export function isCustomError(data: string, { errors = {} }: Contract, name?: string): boolean {
  return Object.keys(errors)
    .map((signature) => ErrorFragment.from(signature))
    .some((error) => error.selector === data.slice(0, 10).toLowerCase() && error.name === (name ?? error.name));
}

export function explainRevert(data: string | undefined, contract?: Contract): Revert {
  if (!data || data === '0x') return { reason: 'no reason given', explanation: 'The node did not say why.' };
  const reason = data.slice(0, 200);
  return decodeRevert(data, contract) ?? { reason, explanation: 'Trustdesk does not know this reason.' };
}
