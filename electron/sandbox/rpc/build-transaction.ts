import { z } from 'zod';
import { SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import type { Grant } from '../authorisation/access-tokens';
import { gasOf, quantity } from '../chain/signed-transaction';
import { FIRST_PARAM, parseFields, type DeployedRegistry } from './deployed-registry';
import { address } from './fields';
import type { Params } from './rules';

const GAS_WHEN_ESTIMATE_FAILS = 0x1000000;
const ELSEWHERE = `0x${'9'.repeat(40)}`;
const Sender = z.object({ from: address });

const increased = (value: string): string => quantity(BigInt(value) + 1n);

/** Changes the last byte that is not padding. */
const altered = (data: string): string => data.replace(/[1-9a-f](?=0*$)/, (digit) => (digit === '1' ? '2' : '1'));

const ALTERATIONS = {
  data: altered,
  to: () => ELSEWHERE,
  from: () => ELSEWHERE,
  chainId: increased,
  nonce: increased,
  value: increased,
};

/** A call that would revert still builds: only its gas limit gives it away. */
export async function buildTransaction(deployed: DeployedRegistry, method: string, params: Params, grant: Grant) {
  const { node, faults, settings } = deployed.sandbox;
  const data = await deployed.encode(method, params, grant);
  const { from } = parseFields(Sender, params, FIRST_PARAM);
  const reverts = node.rehearse(from, deployed.decode(data));
  const padded = (value: number): string =>
    settings.quirks2023 ? quantity(value).replace(/^0x(?=.(..)*$)/, '0x0') : quantity(value);
  const transaction = {
    from,
    to: deployed.address,
    data,
    value: padded(0),
    nonce: padded(node.transactionCount(from)),
    chainId: quantity(SANDBOX_CHAIN_ID),
    gasLimit: padded(reverts ? GAS_WHEN_ESTIMATE_FAILS : Math.floor(gasOf(data) * 1.4)),
    gasPrice: padded(0),
  };
  const field = faults.current.alterBuilt;
  return field ? { ...transaction, [field]: ALTERATIONS[field](transaction[field]) } : transaction;
}
