import type { ApiVersions, Endpoint } from './network';

/** What differs between networks. Use cases and screens ask this table, and never look at a version. */
function capabilitiesFor({ issuersRegistry, didRegistry, timestamp, trackAndTrace }: ApiVersions) {
  const isCore = issuersRegistry === 'core';
  return {
    /** The registry notes each attribute's parent, and an attribute stands only while that parent does. */
    recordsParents: isCore,
    /** Only a policy holder can file an attribute as RootTAO, and roots sign their own accreditations. */
    rootsSignThemselves: isCore,
    /** A revoked attribute can never be changed again, so reinstating needs a new one. */
    revocationIsFinal: isCore,
    /** An accreditation can be filed in one call, without a reservation. */
    filesWholeAttributes: issuersRegistry === 'v4',
    removesProxies: issuersRegistry !== 'v4',
    /** Otherwise an update gives the proxy another id, which breaks every status URL that names it. */
    proxyUpdateKeepsId: !isCore,
    limitsControllers: didRegistry !== 'v4',
    /** Hashes are committed to first, and revealed some blocks later. */
    timestampsNeedCommitment: timestamp === 'core',
    offersTrackAndTrace: trackAndTrace !== 'core',
    gasMayCostMoney: isCore,
  };
}

export type Capabilities = ReturnType<typeof capabilitiesFor>;

export function capabilitiesOf({ versions }: Pick<Endpoint, 'versions'>): Capabilities {
  return capabilitiesFor(versions);
}
