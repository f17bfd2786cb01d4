import { ZERO_ADDRESS } from '../chain/call';
import type { Block } from '../chain/node';
import { gasOf, quantity, type SignedTransaction } from '../chain/signed-transaction';

const EMPTY_BLOOM = `0x${'00'.repeat(256)}`;
const BLOCK_GAS_LIMIT = '0x1fffffffffffff';

const placeIn = (block?: Block) => ({
  blockHash: block?.hash ?? null,
  blockNumber: block ? quantity(block.number) : null,
  transactionIndex: block ? '0x0' : null,
});

export function transactionShape(transaction: SignedTransaction | undefined, block?: Block) {
  return transaction ? { ...transaction, ...placeIn(block), type: '0x0', nonce: quantity(transaction.nonce) } : null;
}

export function logShapes(block: Block) {
  return block.logs.map((log, index) => ({
    ...log,
    ...placeIn(block),
    address: block.transaction?.to,
    transactionHash: block.transaction?.hash,
    logIndex: quantity(index),
    removed: false,
  }));
}

export function receiptShape(block: Block | undefined) {
  if (!block?.transaction) return null;
  const { hash, from, to, input, gasPrice } = block.transaction;
  const gasUsed = quantity(gasOf(input));
  return {
    transactionHash: hash,
    ...placeIn(block),
    from,
    to,
    contractAddress: null,
    gasUsed,
    cumulativeGasUsed: gasUsed,
    effectiveGasPrice: gasPrice,
    type: '0x0',
    logs: logShapes(block),
    logsBloom: EMPTY_BLOOM,
    status: block.revertReason ? '0x0' : '0x1',
    revertReason: block.revertReason,
  };
}

export function blockShape(block: Block | undefined, fullTransactions: unknown) {
  if (!block) return null;
  const transactions = block.transaction ? [block.transaction] : [];
  return {
    number: quantity(block.number),
    hash: block.hash,
    parentHash: block.parentHash,
    timestamp: quantity(block.time),
    nonce: '0x0000000000000000',
    difficulty: '0x1',
    miner: ZERO_ADDRESS,
    extraData: '0x',
    gasLimit: BLOCK_GAS_LIMIT,
    gasUsed: quantity(block.transaction ? gasOf(block.transaction.input) : 0),
    logsBloom: EMPTY_BLOOM,
    uncles: [],
    transactions: transactions.map((held) => (fullTransactions ? transactionShape(held, block) : held.hash)),
  };
}
