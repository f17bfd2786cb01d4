import path from 'node:path';
import { parseFileName } from '@app/mirror/list-file-names';
import { openSealed, sealToCard } from '@app/signing/identities/cards';
import { jwsSigner } from '@app/signing/identities/signers';
import { adoptTeam, storedTeam } from '@app/signing/teams/teams';
import { service, type Context } from '@app/workspace/context';
import { readOwnFormat } from '@app/workspace/files/read-json';
import type { ActionRun } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { replaceFile } from '@keys/key-files';
import type { FileHandle } from '@shared/api/operation';
import type { Team } from '@shared/approvals';
import { TrustdeskError } from '@shared/errors/index';
import type { Card, Identity } from '@shared/identity';
import { HandoverRows, type Row } from '@store/handover-rows';
import { decodeJws } from '@trust/jws/decode';
import { signJws } from '@trust/jws/sign';
import { verifyJws } from '@trust/jws/verify';
import { sha256 } from '@trust/sha256';
import { teamOf } from '../approvals/change-team';
import { beginWatch } from '../approvals/sent-elsewhere';
import { keyIdFor } from '../documents/own-document';
import type { Subject } from '../documents/subject';
import { invitationOrders } from '../invitations/earlier-orders';
import type { InvitationOrder } from '../invitations/write-invitation';
import { readProxies } from '../status/registered';
import { hashesSignedBy } from './signed-list';

const FORMAT = { format: 'trustdesk-handover', version: 1 };
const TYPE = 'trustdesk-handover+jwt';
const MAX_BYTES = 256 * 1024 * 1024;

/** What only the former holder's workspace knows. */
export interface Inherited {
  /** The terms of the open invitations. */
  orders?: InvitationOrder[];
  /** Its signing keys, of which the DID document shows none that was retired earlier. */
  keyIds?: string[];
  /** The hashes of what they signed. */
  signed?: string[];
}

interface Records extends Inherited {
  rows: Record<string, Row[]>;
  team?: Team;
}

const handoverRows = service((context) => new HandoverRows(workspaceDatabase(context)));

export const packedFile = ({ dataFolder }: Context, did: string): string =>
  path.join(dataFolder, 'handovers', `${sha256(did).slice(0, 32)}.json`);

/** Signed, since the successor signs these invitations again, and encrypted to the successor. It holds no key. */
export async function packRecords(context: Context, { card }: { card: Card }, { why }: ActionRun): Promise<void> {
  const identity = knownIdentity(context, card.did);
  const open = new Set(
    invitationStore(context)
      .openFrom(card.did)
      .map(({ id }) => id),
  );
  const orders = [...invitationOrders(context, card.did)].filter(({ id }) => open.has(id));
  const records = JSON.stringify({
    rows: handoverRows(context).read(card.did),
    orders,
    keyIds: identity.keys.filter(({ role }) => role === 'signing').map(({ id }) => id),
    signed: hashesSignedBy(context, card.did),
    team: storedTeam(context, card.did),
  } satisfies Records);
  const keyId = await keyIdFor(context, identity, 'authentication');
  const signer = await jwsSigner(context, identity, { keyId, kind: 'handover', what: 'A handover file', reason: why });
  const signature = await signJws(signer, { iss: card.did, digest: sha256(records) }, { typ: TYPE });
  const sealed = await sealToCard(card, `${signature}\n${records}`);
  await replaceFile(packedFile(context, card.did), JSON.stringify({ ...FORMAT, did: card.did, sealed }));
}

async function isSignedFor({ did, listed }: Subject, signature: string, records: string): Promise<boolean> {
  const jws = decodeJws(signature);
  const key = listed.find(
    ({ id, purposes }) => `${did}#${id}` === jws.header.kid && purposes.includes('authentication'),
  );
  const isForThis = jws.header.typ === TYPE && jws.payload.digest === sha256(records);
  return isForThis && key?.publicJwk !== undefined && verifyJws(jws, key.publicJwk);
}

/** Taking a file in twice changes nothing. */
export async function takeRecords(context: Context, identity: Identity, subject: Subject, file: FileHandle) {
  const what = 'a handover file';
  const { sealed } = await readOwnFormat(context, file, {
    ...FORMAT,
    what,
    maxBytes: MAX_BYTES,
    code: 'HANDOVER_FILE_INVALID',
  });
  const [signature = '', records = ''] = (await openSealed(context, identity, String(sealed))).split('\n');
  if (!(await isSignedFor(subject, signature, records)))
    throw new TrustdeskError('HANDOVER_FILE_INVALID', `${file.name} is not signed by a key of ${identity.name}.`);
  const { rows, team, ...taken } = JSON.parse(records) as Records;
  handoverRows(context).add(rows);
  adoptTeam(context, identity.did, team);
  await beginWatch(context, teamOf(context, identity));
  return taken;
}

/** Without any records, each proxy still names one list. Its revocations are read from the host before it is signed. */
export async function findListsByProxies(context: Context, did: string): Promise<void> {
  const lists = (await readProxies(context, did)).flatMap(({ proxyId, prefix, testSuffix }): Row[] => {
    const id = parseFileName(testSuffix.slice(1))?.listId;
    const published = { signed_at: new Date(0).toISOString(), published_revision: 1 };
    return id ? [{ id, issuer: did, prefix, proxy_id: proxyId, ...published }] : [];
  });
  handoverRows(context).add({ status_list: lists });
}
