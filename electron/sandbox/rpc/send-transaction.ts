import { getAddress } from 'ethers/address';
import { Transaction } from 'ethers/transaction';
import { z } from 'zod';
import { SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import { orNothing } from '@shared/errors/index';
import type { TokenGrant } from '../authorisation/access-tokens';
import { parseSignedTransaction, quantity, type SignedTransaction } from '../chain/signed-transaction';
import { RpcError } from '../problem';
import { FIRST_PARAM, parseFields, type DeployedRegistry } from './deployed-registry';
import { address, hex } from './fields';
import type { Params } from './rules';

const FIRST_RLP_LIST_BYTE = 0xc0;
const V_VALUES = [27, 28, SANDBOX_CHAIN_ID * 2 + 35, SANDBOX_CHAIN_ID * 2 + 36];
const hexNumber = z.string().regex(/^0x[0-9a-f]+$/i, { error: 'Must be hexadecimal and start with 0x', abort: true });

const Submission = z.object({
  protocol: z.literal('eth'),
  unsignedTransaction: z.object({
    from: address,
    to: address,
    data: hex,
    nonce: hexNumber,
    chainId: hexNumber,
    gasLimit: hexNumber,
    gasPrice: hexNumber,
    value: hexNumber,
  }),
  r: hexNumber,
  s: hexNumber,
  v: hexNumber.refine((v) => V_VALUES.includes(Number(v)), `Must be one of ${V_VALUES.join(', ')}`),
  signedRawTransaction: hexNumber.refine(
    (raw) => Number(raw.slice(0, 4)) >= FIRST_RLP_LIST_BYTE,
    'Only type 0 (legacy) transactions are supported',
  ),
});
type Submission = z.output<typeof Submission>;

function serialise({ unsignedTransaction: { from, nonce, ...fields }, r, s, v }: Submission): string {
  const signed = { ...fields, type: 0, nonce: Number(nonce), signature: { r, s, v } };
  return orNothing(() => Transaction.from(signed).serialized) ?? 'not a transaction';
}

function recover(raw: string): SignedTransaction {
  try {
    return parseSignedTransaction(raw);
  } catch {
    throw new RpcError('Invalid signature');
  }
}

function checkedTransaction(submission: Submission, contractAddress: string): SignedTransaction {
  const { unsignedTransaction: unsigned, signedRawTransaction: raw } = submission;
  const computed = serialise(submission);
  if (computed !== raw) {
    throw new RpcError(
      `The unsigned transaction + signature (${computed}) does not match with the signedRawTransaction (${raw})`,
    );
  }
  const transaction = recover(raw);
  if (transaction.from !== unsigned.from.toLowerCase()) {
    throw new RpcError(
      `The signer of the transaction (${getAddress(transaction.from)}) does not match with unsignedTransaction.from (${unsigned.from}) `,
    );
  }
  for (const [field, expected] of [
    ['chainId', quantity(SANDBOX_CHAIN_ID)],
    ['to', contractAddress],
  ] as const) {
    if (unsigned[field] === expected) continue;
    throw new RpcError(`Invalid unsignedTransaction.${field}. Expected ${expected}. Received ${unsigned[field]}`);
  }
  return transaction;
}

function requireController({ sandbox }: DeployedRegistry, did: string, signer: string): void {
  const { dids } = sandbox.visible;
  if (!dids.records.has(did)) throw new RpcError(`The DID ${did} does not exist`);
  if (dids.checkController(did, signer, sandbox.node.time)) return;
  throw new RpcError(`The DID ${did} is not controlled by the address ${getAddress(signer)}`);
}

/** Gives the hash, which says nothing of success: only the receipt does. */
export async function sendTransaction(deployed: DeployedRegistry, params: Params, grant: TokenGrant): Promise<string> {
  const transaction = checkedTransaction(parseFields(Submission, params, FIRST_PARAM), deployed.address);
  const call = deployed.decode(transaction.input);
  await deployed.admit(call, grant);
  if (deployed.registry.signerControlsSubject) requireController(deployed, grant.sub, transaction.from);
  return deployed.sandbox.node.submit(transaction, call);
}
