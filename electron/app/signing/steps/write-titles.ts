import type { TransactionStep } from '@app/workspace/steps';
import type { Intent, IntentKind, Intents } from '@ebsi/intents';
import { plural } from '@shared/text';
import { parseJson, valueAt } from '@trust/json';
import { isoOf } from '@trust/time';
import { theKey, type Names } from './names';
import { plannedIntent } from './outputs';

const hashesOf = ({ hashes }: Intents['timestamp']): string => plural(hashes.length, 'hash', 'hashes');
const prefixOf = (proxy: string): string => String(valueAt(parseJson(proxy), 'prefix'));
const filing = ({ did }: { did: string }, { who }: Names): string => `File an accreditation of ${who(did)}`;
const keyOf = ({ did, keyId }: { did: string; keyId: string }, names: Names): string =>
  `${theKey(names, did, keyId)} of ${names.who(did)}`;
const newKey = ({ did, key }: Intents['addKey'], names: Names): string => theKey(names, did, key.id, key.publicJwk);

const TITLES: { [Kind in IntentKind]: (intent: Intents[Kind], names: Names) => string } = {
  reserveAttribute: ({ did }, { who }) => `Reserve an attribute for ${who(did)}`,
  reopenAttribute: ({ did, attributeId }, { who }) => `Reopen accreditation ${attributeId.slice(0, 8)} of ${who(did)}`,
  revokeAttribute: ({ did, attributeId }, { who }) => `Revoke accreditation ${attributeId.slice(0, 8)} of ${who(did)}`,
  fileAttribute: filing,
  fileFirstAttribute: filing,
  fileFurtherAttribute: filing,

  addProxy: ({ did, data }, { who }) => `Register the proxy of ${who(did)} to ${prefixOf(data)}`,
  updateProxy: ({ did, data }, { who }) => `Point a proxy of ${who(did)} to ${prefixOf(data)}`,
  removeProxy: ({ did, proxyId }, { who }) => `Remove the proxy ${proxyId} of ${who(did)}`,

  registerDid: (intent, names) => `Register ${names.who(intent.did)} with ${newKey(intent, names)}`,
  updateDocument: ({ did }, { who }) => `Write the DID document of ${who(did)}`,
  addController: ({ did, controller }, { who }) => `Let ${who(controller)} control ${who(did)}`,
  removeController: ({ did, controller }, { who }) => `End the control of ${who(controller)} over ${who(did)}`,
  addKey: (intent, names) => `Add ${newKey(intent, names)} to ${names.who(intent.did)}`,
  allowKey: (intent, names) => `Allow ${keyOf(intent, names)} for ${intent.purpose}`,
  revokeKey: (intent, names) => `Revoke ${keyOf(intent, names)}`,
  expireKey: (intent, names) => `End ${keyOf(intent, names)} on ${isoOf(intent.notAfter)}`,
  rollKey: (intent, names) =>
    `Replace ${keyOf({ did: intent.did, keyId: intent.oldKeyId }, names)} with ${newKey(intent, names)}`,

  registerSchema: ({ schemaId }) => `Register the schema ${schemaId}`,
  reviseSchema: ({ schemaId }) => `Revise the schema ${schemaId}`,

  timestamp: (intent) => `Timestamp ${hashesOf(intent)}`,
  startRecord: (intent) => `Start a record with ${hashesOf(intent)}`,
  addVersion: (intent) => `Add a version with ${hashesOf(intent)} to the record ${intent.recordId}`,
  addVersionAfter: (intent) => `Add a version with ${hashesOf(intent)} to the record that holds ${intent.heldHash}`,
  addToVersion: (intent) => `Add ${hashesOf(intent)} to a version of a record`,
  annotateVersion: ({ recordId }) => `Change the note on a version of the record ${recordId}`,
  detachHash: ({ recordId, hash }) => `Detach ${hash} from the record ${recordId}`,
  addOwner: ({ recordId, owner }) => `Make ${owner} an owner of the record ${recordId}`,
  removeOwner: ({ recordId, owner }) => `Remove ${owner} as an owner of the record ${recordId}`,
  addHashAlgorithm: ({ ianaName }) => `Add the hash algorithm ${ianaName}`,
  changeHashAlgorithm: ({ ianaName }) => `Change the hash algorithm ${ianaName}`,

  allowCreator: ({ did, allowed }, { who }) => `${allowed ? 'Allow' : 'Forbid'} ${who(did)} to open case files`,
  openCase: ({ caseId }) => `Open the case file ${caseId}`,
  removeCase: ({ caseId }) => `Remove the case file ${caseId}`,
  grantAccess: ({ caseId, permission }) => `Grant ${permission} access to the case file ${caseId}`,
  revokeAccess: ({ caseId, permission }) => `Revoke ${permission} access to the case file ${caseId}`,
  addEvent: ({ event }) => `Add the event ${event.reference} to the case file ${event.caseId}`,
};

export function writeTitle(step: TransactionStep, names: Names): string {
  const intent = plannedIntent(step);
  if (!intent) return `Send ${step.call.method}, which a later step needs`;
  return (TITLES[intent.kind] as (intent: Intent, names: Names) => string)(intent, names);
}
