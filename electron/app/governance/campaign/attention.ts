import { named } from '@app/mirror/names/named';
import type { Context } from '@app/workspace/context';
import { listIdentities } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { ATTENTION_DAYS, type Attention } from '@shared/campaigns';
import { DAY_MS } from '@shared/time';
import { endOf } from '../accreditations/read-terms';
import { describeDue, dueRows, filedRows, type FiledRow } from './due';

const SHOWN = 5;

const soonest = (a: FiledRow, b: FiledRow): number => (a.validUntil ?? Infinity) - (b.validUntil ?? Infinity) || 0;

/** From the mirror and the workspace. It opens no socket. */
export function attentionOf(context: Context): Attention {
  const now = context.now().getTime();
  const soon = now + ATTENTION_DAYS.terms * DAY_MS;
  const identities = listIdentities(context).filter(({ method }) => method === 'ebsi');
  const open = identities.flatMap(({ did }) => invitationStore(context).openFrom(did));
  const offered = new Set(open.map(({ attributeId }) => attributeId));
  const firstOf = (rows: FiledRow[]) => {
    const left = rows.filter(({ attributeId }) => !offered.has(attributeId)).sort(soonest);
    return { items: describeDue(context, left.slice(0, SHOWN)), total: left.length };
  };

  const own = identities
    .flatMap(({ did }) => filedRows(context, 'did', did))
    .filter(
      ({ validUntil }) => validUntil !== null && validUntil < soon && validUntil > now - ATTENTION_DAYS.terms * DAY_MS,
    );
  const before = new Date(soon).toISOString();
  const lapsing = open
    .map(({ id, invitee, registerBy, acceptBy, expires, stage }) => ({
      did: invitee,
      invitation: id,
      deadline: (stage === 'invited' ? registerBy : undefined) ?? acceptBy ?? expires,
    }))
    .filter(({ deadline }) => endOf(deadline) < now + ATTENTION_DAYS.invitations * DAY_MS)
    .sort((a, b) => endOf(a.deadline) - endOf(b.deadline));
  return {
    own: describeDue(context, own.sort(soonest).slice(0, SHOWN)),
    granted: firstOf(identities.flatMap((identity) => dueRows(context, identity, { kind: 'renew', before }))),
    endedKeys: firstOf(identities.flatMap((identity) => dueRows(context, identity, { kind: 'resign' }))),
    lapsing: {
      items: lapsing.slice(0, SHOWN).map((one) => ({ ...one, ...named(context, one.did) })),
      total: lapsing.length,
    },
  };
}
