import { TrustdeskError } from '@shared/errors/index';
import { coinText } from '@shared/fee';

/** The state may change between the estimate and the block. Gas that is not used is not paid for. */
export const withMargin = (gas: bigint): bigint => (gas * 5n) / 4n;

export const balanceTooLow = (address: string, balance: bigint, fee: bigint): TrustdeskError =>
  new TrustdeskError(
    'BALANCE_TOO_LOW',
    `The account ${address} holds ${coinText(balance)}, and the fee may be ${coinText(fee)}. Nothing more was signed.`,
  );

const GAS_PER_CALL = 150_000n;
const GAS_PER_STORED_BYTE = 700n;

/** For a call that cannot be tried before earlier ones are mined: as if the contract stored all of it. */
export const guessedGas = (data: string): bigint => GAS_PER_CALL + GAS_PER_STORED_BYTE * BigInt(data.length / 2 - 1);
