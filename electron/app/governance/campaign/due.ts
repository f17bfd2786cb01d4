import { mirrorOf } from '@app/mirror/mirror-database';
import { namer, presentTree } from '@app/mirror/names/naming';
import type { Context } from '@app/workspace/context';
import type { CampaignKind, DueAccreditation } from '@shared/campaigns';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { HELD } from '@store/mirror/attribute-tree';
import { LATEST } from '@store/mirror/records';
import { untilChanged } from '@store/mirror/until-changed';
import { splitDidUrl } from '@trust/did/parse';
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
  return untilChanged(mirror, `filed ${column} ${did}`, () =>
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
