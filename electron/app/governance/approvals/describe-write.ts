import { plannedIntent } from '@app/signing/steps/outputs';
import type { TransactionStep } from '@app/workspace/steps';
import { PURPOSE_WORDS } from '@shared/dids';
import type { JsonObject } from '@trust/records';
import { isoOf } from '@trust/time';
import { termsOf } from '../accreditations/choose-attributes';
import { baseChanges } from '../dids/change-document';
import { ALWAYS } from '../dids/change-keys';
import { attributeOf, type Effect, type Known } from './facts';

const POWERS: Record<string, string> = {
  assertionMethod: 'may sign credentials as',
  capabilityInvocation: 'gains control of',
};

/** What a write's title and its call's arguments leave unsaid. */
export function describeWrite(known: Known, step: TransactionStep): Effect {
  const intent = plannedIntent(step);
  const { who, documents } = known;
  switch (intent?.kind) {
    case 'reopenAttribute':
    case 'revokeAttribute': {
      const held = attributeOf(known, intent.attributeId);
      const before = held?.filing === 'revoked' ? 'Revoked' : held && termsOf(held);
      const after = intent.kind === 'revokeAttribute' ? 'Revoked' : 'Empty until accepted';
      return { changes: [{ subject: who(intent.did), before, after }] };
    }
    case 'removeProxy':
      return { warnings: ['Credentials whose status list is behind that proxy stop verifying.'] };
    case 'updateDocument':
      // It is empty where an earlier step drafts it, and that step says what changes.
      if (!intent.document) return {};
      return { changes: baseChanges(documents.get(intent.did) ?? {}, JSON.parse(intent.document) as JsonObject) };
    case 'addController': {
      const gain = `${who(intent.controller)} gains control of ${who(intent.did)}`;
      return { warnings: [`${gain}, and can use it elsewhere without approvals.`] };
    }
    case 'allowKey': {
      const { did, keyId, purpose, period } = intent;
      const gain = POWERS[purpose];
      return {
        changes: [{ subject: `The key ${keyId}`, after: `${PURPOSE_WORDS[purpose]}, until ${isoOf(period.notAfter)}` }],
        warnings: gain ? [`The key ${keyId} ${gain} ${who(did)}. Outside Trustdesk, it needs no approvals.`] : [],
      };
    }
    case 'revokeKey': {
      const { keyId, notAfter } = intent;
      return {
        changes: [{ subject: `The key ${keyId}`, after: `revoked as of ${isoOf(notAfter)}` }],
        warnings: notAfter === ALWAYS ? [`Nothing that the key ${keyId} ever signed verifies after this.`] : [],
      };
    }
    default:
      return {};
  }
}
