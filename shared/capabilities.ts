import type { Endpoint } from './network';

/** What differs between networks. Use cases and screens ask this table, and never look at a version. */
export function capabilitiesOf({ versions }: Pick<Endpoint, 'versions'>) {
  const { issuersRegistry, didRegistry, timestamp, trackAndTrace } = versions;
  const isCore = issuersRegistry === 'core';
  return {
    /** The registry notes each attribute's parent, and an attribute stands only while that parent does. */
    recordsParents: isCore,
    /** Only a policy holder can file an attribute as RootTAO, and roots sign their own accreditations. */
    rootsSignThemselves: isCore,
    /** A revoked attribute can never be changed again, so reinstating needs a new one. */
    revocationIsFinal: isCore,
    /** Otherwise only a TAO or a RootTAO can authorise a DID to be registered. */
    issuersOnboard: !isCore,
    /** An accreditation can be filed in one call, without a reservation. */
    filesWholeAttributes: issuersRegistry === 'v4',
    removesProxies: issuersRegistry !== 'v4',
    /** Otherwise an update gives the proxy another id, which breaks every status URL that names it. */
    proxyUpdateKeepsId: !isCore,
    limitsControllers: didRegistry !== 'v4',
    /** Otherwise a key that once controlled a DID can go on changing it, even when revoked. */
    revokedKeysLoseControl: didRegistry !== 'v4',
    /** A control key stops controlling as soon as it is given an end, however far off that is. */
    expiryEndsControlAtOnce: didRegistry === 'v5',
    /** A key that was rolled counts as revoked, so its end cannot be changed. */
    rollingRevokes: didRegistry === 'core',
    keepsLastController: didRegistry === 'core',
    /** Otherwise a DID's first key must itself present an authorisation to onboard. */
    sponsorsRegisterDids: didRegistry !== 'core',
    /** Otherwise only JSON Schema 2020-12 is taken. */
    takesOlderSchemaDrafts: !isCore,
    limitsHashesPerVersion: timestamp !== 'v3',
    /** Owners of a record have periods, and a key that was revoked as an owner can never be one again. */
    ownersHaveHistory: timestamp !== 'v3',
    listsFutureOwners: timestamp !== 'v5',
    keepsLastOwner: timestamp === 'core',
    algorithmUpdateKeepsName: timestamp !== 'v3',
    /** Hashes are committed to first, and revealed some blocks later. */
    timestampsNeedCommitment: timestamp === 'core',
    offersTrackAndTrace: trackAndTrace !== 'core',
    gasMayCostMoney: isCore,
  };
}
