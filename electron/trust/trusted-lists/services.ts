import type { AnchorKind, ListedService, ServiceState } from '@shared/trusted-lists';
import { readCertificate } from '../certificates/certificate';
import { timeOf } from './list';

/** One entry of a service's history, or its present one, in the list's own words. */
export interface StatedEntry {
  type?: string;
  status?: string;
  since?: unknown;
  /** It is for websites alone, or bound by something that is not understood. */
  isUnfit?: boolean;
}

export interface StatedService {
  entity: string;
  certificates: string[];
  /** The present entry first. */
  entries: [StatedEntry, ...StatedEntry[]];
}

interface ServiceType extends Pick<ListedService, 'kind' | 'role'> {
  /** The types of LoTE that may hold it. An XML list of TS 119 612 where none is given. */
  lists?: RegExp;
}

const ETSI = 'http://uri.etsi.org';

function ofLote(kind: AnchorKind, lists: RegExp, prefix: string): [string, ServiceType][] {
  return [
    [`${prefix}/Issuance`, { kind, lists, role: 'issuance' }],
    [`${prefix}/Revocation`, { kind, lists, role: 'revocation' }],
  ];
}

const SERVICE_TYPES = new Map<string | undefined, ServiceType>([
  [`${ETSI}/TrstSvc/Svctype/EAA/Q`, { kind: 'qeaa', role: 'issuance' }],
  [`${ETSI}/TrstSvc/Svctype/CA/QC`, { kind: 'qualified-certificate', role: 'issuance' }],
  ...ofLote('pid', /PIDProvidersList/i, `${ETSI}/19602/SvcType/PID`),
  ...ofLote('pub-eaa', /PubEAAProvidersList/i, `${ETSI}/19602/SvcType/PubEAA`),
  ...ofLote('mdl', /mDLProvidersList/i, `${ETSI}/19602/SvcType/mDL`),
  ...ofLote('mdl', /mDLProvidersList/i, 'http://trust.ec.europa.eu/lists/mDL/SvcType'),
]);

// The last three of the XML statuses date from before eIDAS, and are met in histories.
const IN_FORCE = ['granted', 'undersupervision', 'supervisionincessation', 'accredited']
  .map((status) => `${ETSI}/TrstSvc/TrustedList/Svcstatus/${status}`)
  .concat(`${ETSI}/19602/PubEAAProvidersList/SvcStatus/notified`);

/** Lists of PID providers and of mDL issuers give no status: to be listed is to be in force. */
function stateOf({ type, status, since, isUnfit }: StatedEntry, { kind }: ServiceType, wanted?: string): ServiceState {
  const isInForce = status === undefined ? kind === 'pid' || kind === 'mdl' : IN_FORCE.includes(status);
  const isOther = type !== wanted || (isInForce && isUnfit);
  return {
    ...(since !== undefined && { since: timeOf(since, 'StatusStartingTime') }),
    status: isOther ? 'for another use' : (status?.split('/').at(-1) ?? 'listed'),
    isInForce: isInForce && !isOther,
  };
}

/** One for each certificate. A list counts only for the kinds that belong in its type, so `loteType` is asked for. */
export function listedServices({ entity, certificates, entries }: StatedService, loteType?: string): ListedService[] {
  const [{ type: stated }] = entries;
  const type = SERVICE_TYPES.get(stated);
  if (!type || (loteType === undefined ? type.lists : !type.lists?.test(loteType))) return [];
  const history = entries
    .map((entry) => stateOf({ type: stated, ...entry }, type, stated))
    .toSorted((a, b) => (b.since ?? 0) - (a.since ?? 0));
  // A present entry without a date has held from the start.
  if (entries[0].since === undefined) history.splice(0, Infinity, stateOf(entries[0], type, stated));
  const { kind, role } = type;
  return certificates
    .map(readCertificate)
    .filter((certificate) => certificate !== undefined)
    .map(({ der, subject }) => ({ kind, role, entity, certificate: der.toString('base64'), subject, history }));
}
