import { serviceUrl } from '@shared/network';
import { isObject, parseJson } from '@trust/json';
import { contractOf } from '../contracts/catalogue';
import { registryDetails } from '../contracts/core-registry';
import { unusableReply } from '../http-errors';
import { Ledger } from '../ledger';
import type { EbsiReader } from '../reader';
import { segment } from '../rest';

async function askContract(reader: EbsiReader, did: string, address: string): Promise<unknown> {
  const { contractAddress: to } = await registryDetails(reader, 'didRegistry');
  const contract = contractOf('didRegistry', 'core');
  return (await new Ledger(reader).view({ contract, to }, 'checkController', [did, address]))?.[0];
}

async function askService({ http, network }: EbsiReader, did: string, address: string): Promise<unknown> {
  const reply = await http.request({
    url: `${serviceUrl(network, 'didRegistry')}/identifiers/${segment(did)}/actions`,
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ jsonrpc: '2.0', method: 'checkController', params: [address], id: 1 }),
  });
  const answer = parseJson(reply.body);
  return isObject(answer) ? answer.result : undefined;
}

/** The contract's own answer, for a registered DID. A document can list a key that no longer controls anything. */
export async function controlsDid(reader: EbsiReader, did: string, address: string): Promise<boolean> {
  const ask = reader.network.versions.didRegistry === 'core' ? askContract : askService;
  const answer = await ask(reader, did, address);
  if (typeof answer === 'boolean') return answer;
  throw unusableReply(reader.titleOf('didRegistry'));
}
