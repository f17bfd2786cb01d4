import { getAddress } from 'ethers/address';
import { partyByNameOrDid, resolveParty } from '@app/signing/identities/resolve-party';
import type { Context } from '@app/workspace/context';
import { pinChainId, pinContract, pinnedChainId, pinnedContract } from '@app/workspace/networks/pins';
import { changeSettings, readSettings, rootsKey } from '@app/workspace/networks/settings';
import { outbox } from '@app/workspace/stores/outbox';
import { allContracts } from '@ebsi/contracts/catalogue';
import { isAddress } from '@ebsi/transaction';
import type { PartyInput } from '@shared/api/identities';
import type { Input } from '@shared/api/index';
import type { NetworkPins } from '@shared/api/networks';
import { TrustdeskError } from '@shared/errors/index';
import { SERVICE_NAMES, serviceTitle, type Service } from '@shared/network';

function writableServices({ network: { versions } }: Context): Service[] {
  return SERVICE_NAMES.filter((name) =>
    allContracts.some(({ service, version }) => service === name && version === versions[name]),
  );
}

export function networkPins(context: Context): NetworkPins {
  const { versions } = context.network;
  return {
    chainId: pinnedChainId(context),
    contracts: writableServices(context).map((service) => ({
      service,
      registry: serviceTitle(service, versions[service]),
      address: pinnedContract(context, service),
    })),
    roots: readSettings(context.home).pinnedRoots[rootsKey(context.network)] ?? [],
  };
}

function readAddress(text: string): string {
  if (!isAddress(text.trim())) throw new TrustdeskError('INVALID_INPUT', 'An address is 0x and 40 hexadecimal digits.');
  try {
    return getAddress(text.trim());
  } catch {
    throw new TrustdeskError('INVALID_INPUT', `The checksum of ${text} is wrong, so a character of it is mistyped.`);
  }
}

export function changePins(context: Context, { forget, chainId, contracts = {} }: Input<'networks.pin'>): NetworkPins {
  const given = SERVICE_NAMES.flatMap((service) => (contracts[service] ? [{ service, text: contracts[service] }] : []));
  if (context.network.kind === 'sandbox' && (chainId !== undefined || given.length > 0)) {
    throw new TrustdeskError('INVALID_INPUT', "The sandbox's chain id and contracts are fixed.");
  }
  outbox(context).atomically(() => {
    if (forget) outbox(context).forgetChain();
    if (chainId !== undefined) pinChainId(context, chainId);
    for (const { service, text } of given) {
      if (!writableServices(context).includes(service)) {
        const title = serviceTitle(service, context.network.versions[service]);
        throw new TrustdeskError('INVALID_INPUT', `Trustdesk writes to no contract of ${title}.`);
      }
      pinContract(context, service, readAddress(text));
    }
  });
  return networkPins(context);
}

export async function pinRoot(context: Context, root: PartyInput, pinned: boolean): Promise<NetworkPins> {
  const key = rootsKey(context.network);
  const isDid = typeof root === 'string' && root.trim().startsWith('did:');
  const { did } = isDid ? partyByNameOrDid(context, root) : await resolveParty(context, root);
  if (pinned && !did.startsWith('did:ebsi:')) {
    throw new TrustdeskError('INVALID_INPUT', `Only a did:ebsi can be a RootTAO, and ${did} is none.`);
  }
  await changeSettings(context.home, (current) => {
    const others = (current.pinnedRoots[key] ?? []).filter((other) => other !== did);
    current.pinnedRoots[key] = pinned ? [...others, did] : others;
  });
  const pins = networkPins(context);
  context.network.pinnedRoots = [...pins.roots];
  return pins;
}
