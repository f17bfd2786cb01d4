import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import { namer, presentTree } from '@app/mirror/names/naming';
import type { Context } from '@app/workspace/context';
import { listIdentities } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { ATTENTION_DAYS, type Attention, type CampaignKind, type DueAccreditation } from '@shared/campaigns';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { DAY_MS } from '@shared/time';
import { HELD, LATEST } from '@store/mirror/records';
import { untilChanged } from '@store/until-changed';
import { splitDidUrl } from '@trust/did/parse';
import { endOf } from '../accreditations/read-terms';
import { roleOf } from '../accreditations/registry-calls';
import { isEndedKey } from '../grant/ended-keys';

export interface Selection {
  kind: CampaignKind;
  before?: string;
  dids?: string[];
}

export interface FiledRow {
  did: string;
  attributeId: string;
  role: 'RootTAO' | 'TAO' | 'TI';
  validUntil: number | null;
  keyId: string | null;
}

/** What an identity holds, or has signed, by what the bodies say. Soonest end first. */
export function filedRows(context: Context, column: 'did' | 'accredited_by', did: string): readonly FiledRow[] {
  const mirror = mirrorOf(context);
  return untilChanged([mirror.database], `filed ${column} ${did}`, () =>
    mirror
      .prepare<FiledRow>(
        `SELECT did, attribute_id AS attributeId, role, valid_until AS validUntil, key_id AS keyId FROM attribute
       WHERE ${column} = @did AND +filing = 'filed' AND ${HELD} ORDER BY valid_until NULLS LAST, record_id`,
      )
      .all({ did, moment: LATEST }),
  );
}

export function describeDue(context: Context, rows: readonly FiledRow[]): DueAccreditation[] {
  const named = namer({ context, tree: presentTree(context) });
  return rows.map(({ did, attributeId, role, validUntil, keyId }) => {
    const { name, nameSource } = named(did);
    return {
      did,
      name: nameSource === 'registry' ? undefined : name,
      attributeId,
      role: roleOf(role),
      expires: validUntil === null ? undefined : new Date(validUntil).toISOString(),
      keyId: keyId === null ? undefined : splitDidUrl(keyId).fragment,
    };
  });
}

/** A term that has run out may have been left to, so it is renewed only for an organisation that is named. */
export function dueRows(context: Context, identity: Identity, { kind, before, dids }: Selection): FiledRow[] {
  if (kind === 'renew' && !before && !dids)
    throw new TrustdeskError('INVALID_INPUT', 'Say what to renew: what ends before a day, or certain organisations.');
  const [now, limit] = [context.now().getTime(), before ? Date.parse(before) : Infinity];
  const wanted = dids && new Set(dids);
  return filedRows(context, 'accredited_by', identity.did).filter(({ did, validUntil, keyId }) => {
    const end = validUntil ?? Infinity;
    if (wanted && !wanted.has(did)) return false;
    if (kind === 'resign') return end > now && keyId !== null && isEndedKey(identity, keyId);
    return end < limit && (end > now || wanted !== undefined);
  });
}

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
