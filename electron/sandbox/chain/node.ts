import type { Interface } from 'ethers/abi';
import { MaxUint256 } from 'ethers/constants';
import { keccak256 } from 'ethers/crypto';
import { SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import { RpcError } from '../problem';
import type { Collection, Storage } from '../state/storage';
import { Accounts } from './accounts';
import { abiCoder, Revert, ZERO_ID, type Call } from './call';
import type { Faults } from './faults';
import { gasOf, type SignedTransaction } from './signed-transaction';

const MAX_POOL_SIZE = 4096;
/** After a quiet spell only this many empty blocks are made up for: enough for a commitment to mature. */
const MAX_EMPTY_BLOCKS = 5;

/** A new ledger is this old, so that a history can be planted after its genesis. */
const AGE_SECONDS = 10 * 365 * 86_400;

export interface Log {
  topics: string[];
  data: string;
}

/** A block holds at most one transaction. */
export interface Block {
  number: number;
  hash: string;
  parentHash: string;
  time: number;
  transaction?: SignedTransaction;
  logs: Log[];
  revertReason?: string;
}

/** A decoded call, ready to run against the contracts. */
export interface Execution {
  events: Interface;
  run(call: Call): void;
}

type Pending = Execution & { transaction: SignedTransaction };

/** Orders signed transactions by nonce and mines them. As on a real node, a restart empties its pool. */
export class LedgerNode {
  readonly accounts: Accounts;
  readonly #blocks: Collection<Block>;
  /** Block numbers, by the hash of the block and by that of its transaction. */
  readonly #numbers: Collection<number>;
  readonly #nonces: Collection<number>;
  readonly #pool = new Map<string, Pending>();
  #head: Block;
  /** When empty blocks were last added, in milliseconds. */
  #advancedAt = 0;

  constructor(
    private readonly storage: Storage,
    private readonly faults: Faults,
    private readonly isCore: boolean,
    private readonly beforeBlock: () => void,
  ) {
    this.accounts = new Accounts(storage, faults);
    this.#blocks = storage.collection('blocks');
    this.#numbers = storage.collection('block-numbers');
    this.#nonces = storage.collection('nonces');
    this.#head =
      this.blockAt(this.#blocks.length - 1) ??
      storage.atomically(() =>
        this.#append({ number: 0, parentHash: ZERO_ID, time: clockSeconds() - AGE_SECONDS, logs: [] }),
      );
  }

  get head(): Block {
    return this.#head;
  }

  /**
   * The time of the next block, in seconds. Before Core it is the clock rounded up: clients date a new key from the
   * current second, and the DID Registry lets it act only strictly after that.
   */
  get time(): number {
    return Math.max(clockSeconds() + (this.isCore ? 0 : 1), this.#head.time);
  }

  blockAt(number: number): Block | undefined {
    return this.#blocks.get(String(number));
  }

  /** By its own hash or its transaction's. */
  blockWith(hash: string): Block | undefined {
    return this.blockAt(this.#numbers.get(hash.toLowerCase()) ?? -1);
  }

  pendingWith(hash: string): SignedTransaction | undefined {
    return [...this.#pool.values()].find(({ transaction }) => transaction.hash === hash.toLowerCase())?.transaction;
  }

  transactionCount(address: string, { pending = false } = {}): number {
    let count = this.#nonces.get(address.toLowerCase()) ?? 0;
    while (pending && this.#pool.has(slotOf(address.toLowerCase(), count))) count++;
    return count;
  }

  /** On Core, adds the empty blocks that have fallen due. They are made when asked for, so an idle ledger stays small. */
  advance(): void {
    if (!this.isCore) return;
    const slotAt = (time: number): number => Math.floor(time / this.faults.current.blockPeriodMs);
    const now = Date.now();
    const due = Math.min(slotAt(now) - slotAt(this.#advancedAt), MAX_EMPTY_BLOCKS);
    this.#advancedAt = now;
    for (let added = 0; added < due; added++) this.addEmptyBlock();
  }

  addEmptyBlock(): void {
    this.addBlock({ time: this.time, logs: [] });
  }

  /** Runs nothing: the caller has changed the state itself. */
  addBlock(content: Pick<Block, 'time' | 'transaction' | 'logs'>): void {
    const { number, hash } = this.#head;
    this.#head = this.storage.atomically(() => this.#append({ ...content, number: number + 1, parentHash: hash }));
  }

  /**
   * Runs a call, keeps nothing, and gives the revert if there is one. On Core it sees the number and time of the
   * latest block, as on a real node, and elsewhere those of the next.
   */
  rehearse(sender: string, { run }: Execution): Revert | undefined {
    const latest = this.isCore && { blockNumber: this.#head.number, time: this.#head.time };
    const call = { ...this.#nextCall(sender.toLowerCase(), ZERO_ID), ...latest, emit: () => undefined };
    return revertOf(() => this.storage.rehearse(() => run(call)));
  }

  submit(transaction: SignedTransaction, execution: Execution): string {
    const { from, nonce, hash } = transaction;
    if (Number(transaction.chainId) !== SANDBOX_CHAIN_ID) throw new RpcError('Wrong chainId', -32000);
    if (Number(transaction.gas) < gasOf(transaction.input))
      throw new RpcError('Intrinsic gas exceeds gas limit', -32003);
    this.accounts.requireFunds(transaction);
    if (nonce < this.transactionCount(from)) throw new RpcError('Nonce too low', -32001);
    if (this.#pool.get(slotOf(from, nonce))?.transaction.hash === hash) throw new RpcError('Known transaction', -32000);
    if (this.#pool.size >= MAX_POOL_SIZE) throw new RpcError('Transaction pool is full', -32000);
    if (this.faults.dropsTransaction()) return hash;

    this.#pool.set(slotOf(from, nonce), { ...execution, transaction });
    const { miningDelayMs } = this.faults.current;
    if (miningDelayMs > 0) setTimeout(() => this.mine(), miningDelayMs).unref();
    else this.mine();
    return hash;
  }

  /** Mines all that is ready. A transaction whose nonce leaves a gap waits. */
  mine(): void {
    if (this.faults.current.holdMining) return;
    for (const sender of new Set([...this.#pool.values()].map(({ transaction }) => transaction.from))) {
      for (let next = this.#takeNext(sender); next; next = this.#takeNext(sender)) this.#mineBlock(next);
    }
  }

  emptyPool(): void {
    this.#pool.clear();
  }

  #takeNext(sender: string): Pending | undefined {
    const slot = slotOf(sender, this.transactionCount(sender));
    const pending = this.#pool.get(slot);
    this.#pool.delete(slot);
    return pending;
  }

  #mineBlock({ transaction, events, run }: Pending): void {
    const logs: Log[] = [];
    const call: Call = {
      ...this.#nextCall(transaction.from, transaction.hash),
      emit: (event, ...values) => void logs.push(events.encodeEventLog(event, values.map(asAbiValue))),
    };
    this.beforeBlock();
    this.#head = this.storage.atomically(() => {
      const revert = revertOf(() => this.storage.atomically(() => run(call)));
      this.#nonces.set(transaction.from, transaction.nonce + 1);
      this.accounts.charge(transaction);
      return this.#append({
        number: call.blockNumber,
        parentHash: this.#head.hash,
        time: call.time,
        transaction,
        logs: revert ? [] : logs,
        revertReason: revert?.data,
      });
    });
  }

  #nextCall(sender: string, transactionHash: string): Omit<Call, 'emit'> {
    return { sender, transactionHash, blockNumber: this.#head.number + 1, time: this.time };
  }

  #append(content: Omit<Block, 'hash'>): Block {
    const { number, parentHash, time, transaction } = content;
    const header = abiCoder.encode(['bytes32', 'uint256', 'bytes32'], [parentHash, time, transaction?.hash ?? ZERO_ID]);
    const block = { ...content, hash: keccak256(header) };
    this.#blocks.set(String(number), block);
    this.#numbers.set(block.hash, number);
    if (transaction) this.#numbers.set(transaction.hash, number);
    return block;
  }
}

export const clockSeconds = (): number => Math.floor(Date.now() / 1000);
/** Large integers are kept as approximate numbers, which may round up past the largest one. */
const asAbiValue = (value: unknown): unknown => {
  if (typeof value !== 'number') return value;
  return value >= 2 ** 256 ? MaxUint256 : BigInt(value);
};
const slotOf = (sender: string, nonce: number): string => `${sender}:${nonce}`;

function revertOf(work: () => void): Revert | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof Revert) return error;
    throw error;
  }
}
