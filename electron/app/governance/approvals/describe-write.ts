import type { TransactionStep } from '@app/workspace/steps';
import type { DocumentKey, Intent, IntentKind, Intents } from '@ebsi/intents';
import { fingerprintOf } from '@keys/fingerprint';
import { PURPOSE_WORDS } from '@shared/dids';
import { plural } from '@shared/text';
import { parseJson, valueAt } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { isoOf } from '@trust/time';
import { termsOf } from '../accreditations/choose-attributes';
import { baseChanges } from '../dids/change-document';
import { ALWAYS } from '../dids/change-keys';
import { attributeOf, plannedIntent, type Effect, type Known } from './facts';

type Describe<Kind extends IntentKind> = (intent: Intents[Kind], known: Known) => Effect | string;

const keyOf = ({ id, publicJwk }: DocumentKey): string => `the key ${id} (${fingerprintOf(publicJwk)})`;
const hashesOf = ({ hashes }: Intents['timestamp']): string => plural(hashes.length, 'hash', 'hashes');
const prefixOf = (proxy: string): string => String(valueAt(parseJson(proxy), 'prefix'));
const filing = ({ did }: { did: string }, { who }: Known): string => `File an accreditation of ${who(did)}`;

const changingAttribute =
  (verb: string, after: string): Describe<'revokeAttribute' | 'reopenAttribute'> =>
  ({ did, attributeId }, known) => {
    const held = attributeOf(known, attributeId);
    const before = held?.filing === 'revoked' ? 'Revoked' : held && termsOf(held);
    return {
      title: `${verb} an accreditation of ${known.who(did)}`,
      changes: [{ subject: known.who(did), before, after }],
    };
  };

const WRITES: { [Kind in IntentKind]: Describe<Kind> } = {
  reserveAttribute: ({ did }, { who }) => `Reserve an attribute for ${who(did)}`,
  reopenAttribute: changingAttribute('Reopen', 'Empty until accepted'),
  revokeAttribute: changingAttribute('Revoke', 'Revoked'),
  fileAttribute: filing,
  fileFirstAttribute: filing,
  fileFurtherAttribute: filing,

  addProxy: ({ did, data }, { who }) => `Register a proxy of ${who(did)} to ${prefixOf(data)}`,
  updateProxy: ({ did, data }, { who }) => `Point a proxy of ${who(did)} to ${prefixOf(data)}`,
  removeProxy: ({ did, proxyId }, { who }) => ({
    title: `Remove the proxy ${proxyId} of ${who(did)}`,
    warnings: ['Credentials whose status list is behind that proxy stop verifying.'],
  }),

  registerDid: ({ did, key }, { who }) => `Register ${who(did)} with ${keyOf(key)}`,
  updateDocument: ({ did, document }, { who, documents }) => ({
    title: `Write the DID document of ${who(did)}`,
    // It is empty where an earlier step drafts it, and that step says what changes.
    changes: document ? baseChanges(documents.get(did) ?? {}, JSON.parse(document) as JsonObject) : [],
  }),
  addController: ({ did, controller }, { who }) => ({
    title: `Let ${who(controller)} control ${who(did)}`,
    warnings: [`${who(controller)} gains control of ${who(did)}, and can use it elsewhere without approvals.`],
  }),
  removeController: ({ did, controller }, { who }) => `End the control of ${who(controller)} over ${who(did)}`,
  addKey: ({ did, key }, { who }) => `Add ${keyOf(key)} to ${who(did)}`,
  allowKey: ({ did, keyId, purpose, period }, { who }) => ({
    title: `Allow the key ${keyId} of ${who(did)} for ${purpose}`,
    changes: [{ subject: `The key ${keyId}`, after: `${PURPOSE_WORDS[purpose]}, until ${isoOf(period.notAfter)}` }],
    warnings:
      purpose === 'assertionMethod' || purpose === 'capabilityInvocation'
        ? [
            `The key ${keyId} ${purpose === 'assertionMethod' ? 'may sign credentials as' : 'gains control of'} ${who(did)}. Outside Trustdesk, it needs no approvals.`,
          ]
        : [],
  }),
  revokeKey: ({ did, keyId, notAfter }, { who }) => ({
    title: `Revoke the key ${keyId} of ${who(did)}`,
    changes: [{ subject: `The key ${keyId}`, after: `revoked as of ${isoOf(notAfter)}` }],
    warnings: notAfter === ALWAYS ? [`Nothing that the key ${keyId} ever signed verifies after this.`] : [],
  }),
  expireKey: ({ did, keyId, notAfter }, { who }) => `End the key ${keyId} of ${who(did)} on ${isoOf(notAfter)}`,
  rollKey: ({ did, key, oldKeyId }, { who }) => `Replace the key ${oldKeyId} of ${who(did)} with ${keyOf(key)}`,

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

/** The review shows each call's arguments too. */
export function describeWrite(known: Known, step: TransactionStep): Effect {
  const intent = plannedIntent(step);
  if (!intent) return { title: `Send ${step.call.method}, which a later step needs` };
  const effect = (WRITES[intent.kind] as (intent: Intent, known: Known) => Effect | string)(intent, known);
  return typeof effect === 'string' ? { title: effect } : effect;
}
