import { WeiPerEther } from 'ethers/constants';
import { RpcError } from '../problem';
import type { Collection, Storage } from '../state/storage';
import type { Faults } from './faults';
import { gasOf, type SignedTransaction } from './signed-transaction';

/** What gas costs and what each account has, in wei. Unless the faults name a price, both are nothing. */
export class Accounts {
  readonly #balances: Collection<string>;

  constructor(
    storage: Storage,
    private readonly faults: Faults,
  ) {
    this.#balances = storage.collection('balances');
  }

  get gasPrice(): bigint {
    return BigInt(this.faults.current.gasPriceWei);
  }

  balanceOf(address: string): bigint {
    const { startingBalanceWei = this.gasPrice > 0n ? WeiPerEther : 0 } = this.faults.current;
    return BigInt(this.#balances.get(address.toLowerCase()) ?? startingBalanceWei);
  }

  setBalance(address: string, wei: bigint): void {
    this.#balances.set(address.toLowerCase(), String(wei));
  }

  requireFunds({ from, gas, gasPrice, value }: SignedTransaction): void {
    if (BigInt(gasPrice) < this.gasPrice) throw new RpcError('Gas price below configured minimum gas price', -32009);
    if (BigInt(value) + BigInt(gas) * BigInt(gasPrice) <= this.balanceOf(from)) return;
    throw new RpcError('Upfront cost exceeds account balance', -32004);
  }

  /** A transaction that reverts pays too. */
  charge({ from, gasPrice, input }: SignedTransaction): void {
    const fee = BigInt(gasOf(input)) * BigInt(gasPrice);
    const balance = this.balanceOf(from);
    if (fee > 0n) this.setBalance(from, balance > fee ? balance - fee : 0n);
  }
}
