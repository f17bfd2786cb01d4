import type { EncodedCall } from '../contracts/codec';
import type { Arguments, Contract } from '../contracts/contract';
import type { RestClient } from '../rest';
import type { SignedTransaction, UnsignedTransaction } from '../transaction';
import { CoreWriter } from './core-writer';
import { LegacyWriter } from './legacy-writer';

/** A token may be good only at the node that gave it. */
export type NodeToken = { node: string; token: string };

/** Gives an access token: another one, if the last was refused. */
export type Bearer = (refused?: string) => Promise<NodeToken>;

export type WriteRequest = EncodedCall & { args: Arguments; from: string };

export interface Writer {
  /** The transaction as the network would take it. It rests on what a node said, so check it before signing. */
  prepare(request: WriteRequest, bearer: Bearer, signal: AbortSignal): Promise<UnsignedTransaction>;
  /** The hash that the network answers with is not used: the sender computes its own. */
  send(contract: Contract, signed: SignedTransaction, bearer: Bearer, signal: AbortSignal): Promise<void>;
}

export const writerFor = (rest: RestClient): Writer =>
  rest.network.versions.ledger === 'core' ? new CoreWriter(rest) : new LegacyWriter(rest);
