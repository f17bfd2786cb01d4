import { serviceTitle } from '@shared/network';
import type { DecodedArgument, DecodedCall, Json } from '@shared/review';
import { LAST_SECOND_OF_9999 } from '@shared/time';
import { bytesOfHex } from '@trust/records';
import { isoOf } from '@trust/time';
import { parametersOf, signatureOf } from './codec';
import { methodName, type Arguments, type Contract, type ContractMethod } from './contract';

const DATE_ARGUMENTS = new Set(['notBefore', 'notAfter', 'timestamp']);

function textInside(hex: string): string | undefined {
  const text = bytesOfHex(hex).toString('utf8');
  return text && !/[^\P{Cc}\t\r\n]|\uFFFD/u.test(text) ? text : undefined;
}

function meaningOf(contract: Contract, name: string, type: string, value: Json | undefined): string | undefined {
  if (type === 'bytes' && typeof value === 'string') return textInside(value);
  if (type === 'bytes[]' && Array.isArray(value) && value.length > 0) {
    const texts = value.map((item) => textInside(String(item)));
    return texts.every(Boolean) ? [...new Set(texts)].join(', ') : undefined;
  }
  if (typeof value !== 'number') return undefined;
  if (DATE_ARGUMENTS.has(name) && value <= LAST_SECOND_OF_9999) return isoOf(value);
  return contract.enums?.[name]?.[value];
}

export function describeCall(contract: Contract, method: ContractMethod, args: Arguments): DecodedCall {
  const describe = (name: string, type: string, value: Json | undefined): DecodedArgument => ({
    name,
    type,
    value: typeof value === 'string' ? value : JSON.stringify(value),
    meaning: meaningOf(contract, name, type, value),
  });
  return {
    registry: serviceTitle(contract.service, contract.version),
    method: methodName(method),
    selector: signatureOf(method).selector,
    arguments: parametersOf(method).flatMap((parameter) =>
      parameter.isTuple()
        ? parameter.components.map(({ name, type }) => describe(name, type, (args[parameter.name] as Arguments)[name]))
        : [describe(parameter.name, parameter.type, args[parameter.name])],
    ),
  };
}
