import type { Service } from '@shared/network';

/** The chain of every Trustdesk sandbox. No EBSI network has this id, so nothing signed for one is valid on the other. */
export const SANDBOX_CHAIN_ID = 61_790;

const SANDBOX_CONTRACT_NUMBERS: Record<Service, number> = {
  authorisation: 0,
  ledger: 0,
  didRegistry: 1,
  issuersRegistry: 2,
  schemasRegistry: 3,
  policiesRegistry: 4,
  timestamp: 5,
  trackAndTrace: 6,
};

/** Digits only, so that the address is its own checksummed form. */
export function sandboxContractAddress(service: Service, version: string): string {
  const generation = version === 'core' ? '11' : `0${version.slice(1)}`;
  return `0x6179${'0'.repeat(32)}0${SANDBOX_CONTRACT_NUMBERS[service]}${generation}`;
}

// As published in November 2023. A network may have moved since, so these are hints and the user confirms the pin.
const PUBLISHED_ISSUERS_REGISTRIES: Record<number, Record<string, string>> = {
  6175: { v4: '0xFdfbCE7F3c12A902B79e0ceB0DB2662331bBA1aF', v5: '0xC2113689d64b794Dc311A38bFA1f7A1D5E4B6Cb9' },
  6178: { v4: '0xB1D9B0EC0B52aD095bab2A5320a808aCb7c9F186', v5: '0x24A84106AF7DfB216d0a69cEf06ae5413CA46C15' },
  6179: { v4: '0xB1D9B0EC0B52aD095bab2A5320a808aCb7c9F186', v5: '0x5C87455c82617579A10AD39C2DB3e60E846E7266' },
};

/** Where a registry is known to live on a chain, without asking the server that is being checked. */
export function knownContractAddress(chainId: number, service: Service, version: string): string | undefined {
  if (chainId === SANDBOX_CHAIN_ID) return sandboxContractAddress(service, version);
  return service === 'issuersRegistry' ? PUBLISHED_ISSUERS_REGISTRIES[chainId]?.[version] : undefined;
}
