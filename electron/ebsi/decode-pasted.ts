import { Transaction } from 'ethers/transaction';
import type { Decoded } from '@shared/api/jobs';
import { orNothing, TrustdeskError } from '@shared/errors/index';
import type { NetworkProfile } from '@shared/network';
import { isObject, parseJson, textOf } from '@trust/json';
import { allContracts } from './contracts/catalogue';
import { decodeCall, encodeArguments, signatureOf } from './contracts/codec';
import type { Contract } from './contracts/contract';
import { knownContractAddress } from './contracts/deployments';
import { describeCall } from './contracts/describe';
import { decodeRevert, explainRevert } from './contracts/revert';
import { readQuantity, readReceipt } from './receipt';
import { sameHex } from './transaction';

type Network = Pick<NetworkProfile, 'name' | 'versions' | 'chainId'>;
type Target = Pick<Decoded, 'to' | 'chainId'>;

/** What a registry puts in place of an estimate when the call fails. */
const FALLBACK_GAS_LIMIT = 0x100_0000;
const FIRST_LIST_BYTE = 0xc0;
const ENVELOPES = ['result', 'params', 'unsignedTransaction'];

const undecodable = (why: string): TrustdeskError => new TrustdeskError('UNDECODABLE', why);

/** Versions share selectors, so the address decides where it is known, and else the selected network. */
function candidates({ versions }: Network, { to, chainId }: Target): Contract[] {
  const rank = ({ service, version }: Contract): number => {
    const known = chainId === undefined ? undefined : knownContractAddress(chainId, service, version);
    return known && to && sameHex(known, to) ? 0 : versions[service] === version ? 1 : 2;
  };
  return allContracts.toSorted((one, other) => rank(one) - rank(other));
}

const selectorOf = (data: string): string => data.slice(0, 10).toLowerCase();
const methodStarting = (data: string) =>
  allContracts.flatMap(({ methods }) => methods).find((one) => signatureOf(one).selector === selectorOf(data));

export function explainCalldata(data: string, network: Network, target: Target = {}): Pick<Decoded, 'call' | 'notes'> {
  for (const contract of candidates(network, target)) {
    const decoded = decodeCall(contract, data);
    if (!decoded) continue;
    const exact = sameHex(encodeArguments(decoded.method, decoded.args), data);
    return {
      call: describeCall(contract, decoded.method, decoded.args),
      notes: exact ? [] : ['The bytes are not the plain encoding of this call: some are surplus or out of place.'],
    };
  }
  if (data === '0x') return { notes: ['It calls no method.'] };
  const method = methodStarting(data);
  const note = method
    ? `It starts as ${method.abi}, but its arguments are cut off or damaged.`
    : `${selectorOf(data)} is not a method of any registry that Trustdesk knows.`;
  return { notes: [note] };
}

function explainTransaction(kind: Decoded['kind'], fields: Record<string, unknown>, network: Network): Decoded {
  const [from, to, hash] = [fields.from, fields.to, fields.hash].map(textOf);
  const [nonce, chainId] = [fields.nonce, fields.chainId].map(readQuantity);
  const { call, notes } = explainCalldata(hexOf(String(fields.data ?? fields.input)), network, { to, chainId });
  if (chainId === 0) notes.push('It names no chain, so its signature would be valid on every chain.');
  else if (chainId !== undefined && network.chainId !== undefined && chainId !== network.chainId) {
    notes.push(`It is for chain ${chainId}, while ${network.name} is chain ${network.chainId}.`);
  }
  if (fields.value !== undefined && readQuantity(fields.value) !== 0) {
    notes.push('It transfers funds, which no registry call does.');
  }
  if (kind === 'unsigned-transaction' && readQuantity(fields.gasLimit) === FALLBACK_GAS_LIMIT) {
    notes.push('The registry could not estimate its gas, which often means that it will revert.');
  }
  return { kind, call, hash, from, to, nonce, chainId, notes };
}

function explainSigned(raw: string, network: Network): Decoded | undefined {
  const fields = orNothing(() => {
    const { from, to, hash, nonce, data, chainId, value } = Transaction.from(raw);
    return { from, to, hash, nonce, data, chainId: String(chainId), value: String(value) };
  });
  return fields && explainTransaction(fields.hash ? 'signed-transaction' : 'unsigned-transaction', fields, network);
}

function hexOf(text: string): string {
  const digits = text
    .replace(/^[ \t]*>+/gm, '')
    .replace(/[\s\p{Cf}"'`“”‘’,;]/gu, '')
    .replace(/^0x/i, '');
  if (/[^\da-f]/i.test(digits)) throw undecodable('This is neither hexadecimal nor JSON.');
  if (digits.length % 2 === 1) throw undecodable('It has an odd number of hex digits, so part of it is missing.');
  return `0x${digits.toLowerCase()}`;
}

function explainHex(hex: string, network: Network): Decoded {
  if (hex.length < 10) throw undecodable('It is shorter than the four bytes that name a method.');
  const { call, notes } = explainCalldata(hex, network);
  if (call) return { kind: 'calldata', call, notes };
  const revert = decodeRevert(hex);
  if (revert) return { kind: 'revert', revert, notes: [] };
  const signed = explainSigned(hex, network);
  if (signed) return signed;
  if (hex.length === 66) {
    const remedy = 'Look it up with `trustdesk tx lookup`.';
    throw new TrustdeskError('UNDECODABLE', 'These 32 bytes may be the hash of a transaction.', { remedy });
  }
  const mayBeSigned = Number(hex.slice(0, 4)) >= FIRST_LIST_BYTE && !methodStarting(hex);
  throw undecodable(
    `${notes.join(' ')}${mayBeSigned ? ' If it is a signed transaction, it is cut off or damaged.' : ''}`,
  );
}

function explainJson(json: unknown, network: Network): Decoded {
  let value = json;
  for (let depth = 0; depth < 6; depth++) {
    if (Array.isArray(value)) [value] = value;
    if (typeof value === 'string') return explainHex(hexOf(value), network);
    if (!isObject(value)) break;
    const receipt = readReceipt(value);
    if (receipt) {
      const { hash, from, to, block, succeeded, revertData } = receipt;
      const revert = succeeded ? undefined : explainRevert(revertData);
      return { kind: 'receipt', status: succeeded ? 'mined' : 'reverted', hash, from, to, block, revert, notes: [] };
    }
    // The raw bytes are what the ledger is given, whatever the fields beside them say.
    if (typeof value.signedRawTransaction === 'string') return explainHex(hexOf(value.signedRawTransaction), network);
    if (typeof (value.data ?? value.input) === 'string') {
      return explainTransaction(value.r ? 'signed-transaction' : 'unsigned-transaction', value, network);
    }
    const record = value;
    value = ENVELOPES.map((name) => record[name]).find((inner) => inner !== undefined);
  }
  throw undecodable('This JSON holds no transaction, calldata or receipt.');
}

/** Explains calldata, a transaction, a receipt or a revert reason, as copied from a log, a mail or a JSON-RPC message. */
export function decodePasted(pasted: string, network: Network): Decoded {
  const text = pasted.replace(/```[a-z]{0,10}(?=\s)|```/g, '').trim();
  if (!text) throw undecodable('There is nothing to decode.');
  if (!/^[[{]/.test(text)) return explainHex(hexOf(text), network);
  const json = parseJson(text);
  if (json === undefined) throw undecodable('This starts as JSON, but is cut off or damaged.');
  return explainJson(json, network);
}
