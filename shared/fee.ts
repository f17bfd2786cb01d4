/** What a review's transactions will cost. Amounts are wei, in decimal digits. */
export interface Fee {
  gasPrice: string;
  total: string;
  accounts: { name: string; address: string; fee: string; balance: string }[];
}

const DECIMALS = 18;

/** No name is known for the ledger's currency. */
export function coinText(wei: bigint | string): string {
  const digits = String(wei).padStart(DECIMALS + 1, '0');
  return `${`${digits.slice(0, -DECIMALS)}.${digits.slice(-DECIMALS)}`.replace(/\.?0+$/, '')} coins`;
}

export const feeText = ({ gasPrice, total }: Fee): string =>
  gasPrice === '0'
    ? 'None: gas is free on this network now'
    : `About ${coinText(total)}, at ${gasPrice} wei for a unit of gas`;

export const shortfalls = ({ accounts }: Fee): string[] =>
  accounts
    .filter(({ fee, balance }) => BigInt(balance) < BigInt(fee))
    .map(
      ({ name, address, fee, balance }) =>
        `The balance of ${name} is too low: ${address} holds ${coinText(balance)}, and needs about ${coinText(fee)}.`,
    );
