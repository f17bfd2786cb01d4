import { toQuantity } from 'ethers/utils';
import { TrustdeskError } from '@shared/errors/index';
import type { Contract } from '../contracts/contract';
import { registryDetails, servedAbi } from '../contracts/core-registry';
import { explainRevert, isCustomError } from '../contracts/revert';
import { abiDifferences } from '../contracts/served-abi';
import { detailOf } from '../http-errors';
import { INVALID_REQUEST, Ledger } from '../ledger';
import type { RestClient } from '../rest';
import type { SignedTransaction, UnsignedTransaction } from '../transaction';
import { balanceTooLow, withMargin } from './gas';
import type { Bearer, Writer, WriteRequest } from './writer';

const TOKEN_ATTEMPTS = 3;
const INTERNAL_ERROR = -32_603;

/** A call is tried on the latest block, whose number and clock trail those of the block that will hold it. */
const CURED_BY_A_LATER_BLOCK = ['InvalidNotAfter', 'InvalidDates', 'CommitmentNotMatured'];

/** A trial run was refused. */
export class WouldRevert extends TrustdeskError {
  readonly mayPassLater: boolean;

  constructor(data: string, contract: Contract) {
    const { reason, explanation } = explainRevert(data, contract);
    super(
      'REQUEST_REFUSED',
      `The ledger would refuse this transaction, so it was not signed. ${explanation} (${reason})`,
    );
    this.mayPassLater = CURED_BY_A_LATER_BLOCK.some((name) => isCustomError(data, contract, name));
  }
}

/** Core builds nothing: the client does, and sends the bytes to the ledger's route. */
export class CoreWriter implements Writer {
  readonly #ledger: Ledger;

  constructor(private readonly rest: RestClient) {
    this.#ledger = new Ledger(rest);
  }

  async prepare(request: WriteRequest, bearer: Bearer, signal: AbortSignal): Promise<UnsignedTransaction> {
    const { contract, from, data } = request;
    const ledger = this.#ledger;
    const { contractAddress: to } = await registryDetails(this.rest, contract.service, signal);
    await this.#assertSameAbi(request, to, signal);
    const trial = await ledger.simulate({ from, to, data }, signal);
    if ('reverted' in trial) throw new WouldRevert(trial.reverted, contract);
    // Nothing is signed that there is no token to send with.
    await bearer();
    const [chainId, nonce, gas, gasPrice] = await Promise.all([
      ledger.chainId(signal),
      ledger.transactionCount(from, signal),
      ledger.estimateGas({ from, to, data }, signal),
      ledger.gasPrice(signal),
    ]);
    const gasLimit = withMargin(gas);
    const balance = gasPrice > 0n ? await ledger.balance(from, signal) : 0n;
    if (balance < gasLimit * gasPrice) throw balanceTooLow(from, balance, gasLimit * gasPrice);
    return {
      from,
      to,
      data,
      value: '0x0',
      nonce: toQuantity(nonce),
      chainId: toQuantity(chainId),
      gasLimit: toQuantity(gasLimit),
      gasPrice: toQuantity(gasPrice),
    };
  }

  async send(_contract: Contract, signed: SignedTransaction, bearer: Bearer, signal: AbortSignal): Promise<void> {
    const title = this.rest.titleOf('ledger');
    const params = [signed.signedRawTransaction];
    let access = await bearer();
    for (let attempt = 1; ; attempt++) {
      const { reply, error } = await this.#ledger.post('eth_sendRawTransaction', params, { signal, access });
      if (!error) return;
      const said = detailOf(reply);
      if (error.code === INTERNAL_ERROR) throw new TrustdeskError('NETWORK_UNAVAILABLE', `${title} failed: ${said}`);
      if (error.code !== INVALID_REQUEST || !(reply.status === 401 || /token|scope|authori/i.test(said))) {
        throw new TrustdeskError('REQUEST_REFUSED', `${title} refused the transaction: ${said}`);
      }
      if (attempt === TOKEN_ATTEMPTS) {
        throw new TrustdeskError('ACCESS_REFUSED', `${title} refused the access token: ${said}`);
      }
      access = await bearer(access.token);
    }
  }

  async #assertSameAbi({ contract, method }: WriteRequest, to: string, signal: AbortSignal): Promise<void> {
    const served = await servedAbi(this.rest, contract.service, signal);
    const [difference] = served ? abiDifferences(served, to, [method]) : [];
    if (!difference) return;
    throw new TrustdeskError(
      'ABI_DIFFERS',
      `${this.rest.titleOf(contract.service)} is not the contract that Trustdesk knows: ${difference}. Nothing more was signed.`,
    );
  }
}
