import { createHash } from 'node:crypto';
import path from 'node:path';
import { z } from 'zod';
import { parseFileName } from '@app/mirror/list-file-names';
import { openSealed, sealToCard } from '@app/signing/identities/cards';
import { jwsSigner } from '@app/signing/identities/signers';
import { allTeams, teamStore } from '@app/signing/teams/teams';
import { service, type Context } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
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
import { parseJson } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { signJws } from '@trust/jws/sign';
import { verifyJws } from '@trust/jws/verify';
import { keyIdFor } from '../documents/own-document';
import type { Subject } from '../documents/subject';
import { invitationOrders } from '../invitations/earlier-orders';
import type { InvitationOrder } from '../invitations/write-invitation';
import { readProxies } from '../status/registered';

const FORMAT = 'trustdesk-handover';
const TYPE = 'trustdesk-handover+jwt';
const MAX_BYTES = 256 * 1024 * 1024;

const Envelope = z.object({ format: z.literal(FORMAT), version: z.int(), sealed: z.string() });

interface Records {
  rows: Record<string, Row[]>;
  /** The terms of the open invitations. */
  orders: InvitationOrder[];
  team?: Team;
}

const handoverRows = service((context) => new HandoverRows(workspaceDatabase(context)));
const teamOf = (context: Context, did: string): Team | undefined => allTeams(context).find((team) => team.did === did);
const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

export const packedFile = ({ dataFolder }: Context, did: string): string =>
  path.join(dataFolder, 'handovers', `${digestOf(did).slice(0, 32)}.json`);

/** Signed, since the successor signs these invitations again, and encrypted to the successor. It holds no key. */
export async function packRecords(context: Context, { card }: { card: Card }, { why }: ActionRun): Promise<void> {
  const identity = knownIdentity(context, card.did);
  const open = new Set(
    invitationStore(context)
      .openFrom(card.did)
      .map(({ id }) => id),
  );
  const orders = [...invitationOrders(context, card.did)].filter(({ id }) => open.has(id));
  const team = teamOf(context, card.did);
  const records = JSON.stringify({ rows: handoverRows(context).read(card.did), orders, team } satisfies Records);
  const keyId = await keyIdFor(context, identity, 'authentication');
  const signer = await jwsSigner(context, identity, { keyId, kind: 'handover', what: 'A handover file', reason: why });
  const signature = await signJws(signer, { iss: card.did, digest: digestOf(records) }, { typ: TYPE });
  const sealed = await sealToCard(card, `${signature}\n${records}`);
  await replaceFile(
    packedFile(context, card.did),
    JSON.stringify({ format: FORMAT, version: 1, did: card.did, sealed }),
  );
}

async function isSignedFor({ did, listed }: Subject, signature: string, records: string): Promise<boolean> {
  const jws = decodeJws(signature);
  const key = listed.find(
    ({ id, purposes }) => `${did}#${id}` === jws.header.kid && purposes.includes('authentication'),
  );
  const isForThis = jws.header.typ === TYPE && jws.payload.digest === digestOf(records);
  return isForThis && key?.publicJwk !== undefined && verifyJws(jws, key.publicJwk);
}

/** Gives the terms of the invitations that were open. Taking a file in twice changes nothing. */
export async function takeRecords(context: Context, identity: Identity, subject: Subject, file: FileHandle) {
  const invalid = (fault: string): TrustdeskError =>
    new TrustdeskError('INVALID_INPUT', `${file.name} ${fault}.`, {
      remedy: 'Use the file that the holder made for your card with `trustdesk handover grant`.',
    });
  const text = await readSourceText(context, file, MAX_BYTES);
  const envelope = Envelope.safeParse(parseJson(text)).data;
  if (!envelope) throw invalid(text.includes(FORMAT) ? 'is cut off or damaged' : 'is not a handover file');
  if (envelope.version > 1) throw new TrustdeskError('KEY_FORMAT_TOO_NEW', `${file.name} is of a newer Trustdesk.`);
  const [signature = '', records = ''] = (await openSealed(context, identity, envelope.sealed)).split('\n');
  if (!(await isSignedFor(subject, signature, records)))
    throw invalid(`is not signed by a key that the DID of ${identity.name} lists`);
  const { rows, orders, team } = JSON.parse(records) as Records;
  // Writes from before now were another workspace's, and would all look unapproved here.
  if (team && !teamOf(context, identity.did))
    teamStore(context).saveTeam({ ...team, ruledSince: team.ruledSince && context.now().toISOString() });
  handoverRows(context).add(rows);
  return orders;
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
