import { stringify } from 'yaml';
import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import type { Context, Task } from '@app/workspace/context';
import { csvFile } from '@app/workspace/files/write-csv';
import { invitationStore } from '@app/workspace/stores/invitations';
import { yielding } from '@app/workspace/yielding';
import { isWaiting } from '@shared/campaigns';
import type { Identity } from '@shared/identity';
import { jurisdictionCode } from '@shared/jurisdictions';
import { childrenOf } from '@store/dependants';
import { multibaseSchemaId } from '@trust/schemas/ids';
import { mirroredAttributes, type IssuerAttribute } from '../accreditations/issuer-attributes';
import { judgeFirmly, openJudge } from '../accreditations/judge';
import type { FiledTerms } from '../accreditations/read-terms';
import { refreshInvitations } from '../invitations/progress';
import { CHAIN_FILE_VERSION } from './yaml-rows';

const COLUMNS = [
  'did',
  'role',
  'type',
  'name',
  'schema',
  'jurisdiction',
  'expires',
  'by',
  'legalName',
  'identifier',
] as const;
type Entry = Partial<Record<(typeof COLUMNS)[number], string | string[]>>;
type Granted = Pick<FiledTerms, 'role' | 'scope' | 'expires'> & Partial<Pick<FiledTerms, 'particulars'>>;

const oneOrMany = (items: string[]): string | string[] | undefined => (items.length > 1 ? items : items[0]);

function entriesOf(
  context: Context,
  did: string,
  { role, scope, expires, particulars }: Granted,
  by?: string,
): Entry[] {
  return (scope.length > 0 ? scope : [undefined]).map((entry) => ({
    did,
    name: named(context, did).name,
    role,
    type: entry && oneOrMany(entry.types),
    schema: entry && multibaseSchemaId(entry.schema),
    jurisdiction: entry && oneOrMany(entry.jurisdictions.map(jurisdictionCode)),
    expires: expires?.slice(0, 10),
    by,
    legalName: particulars?.legalName,
    identifier: oneOrMany(particulars?.identifiers ?? []),
  }));
}

/** Parents before their children. A holder writes its own terms, so only what the verifier accepts is put in a file to apply. */
async function* attributesBelow(context: Context, did: string): AsyncGenerator<IssuerAttribute> {
  const judge = await openJudge(context, { offline: true });
  const own = mirroredAttributes(context, did);
  const seen = new Set<string>();
  // The mirror puts every root at the top, also where the Support Office that authorised it is asking.
  for (let parents = ['', ...own.map(({ attributeId }) => attributeId)]; parents.length > 0;) {
    const children = childrenOf(mirrorOf(context), parents);
    parents = [];
    for await (const child of yielding(children)) {
      const isForeignRoot = child.role === 'RootTAO' && (child.accreditedBy !== did || child.did === did);
      if (isForeignRoot || seen.has(child.attributeId)) continue;
      seen.add(child.attributeId);
      const { verdict } = await judgeFirmly(judge, child);
      const attribute = mirroredAttributes(context, child.did).find((held) => held.attributeId === child.attributeId);
      if (verdict === 'invalid' || !attribute) continue;
      parents.push(attribute.attributeId);
      yield attribute;
    }
  }
}

/** Today's chain below an identity, with its open invitations, in the form that `plan` reads. */
export async function exportChain(context: Context, { did }: Identity, format: 'yaml' | 'csv', task: Task) {
  await syncMirror(context, { extent: 'accreditations' }, task);
  const entries: Entry[] = [];
  for await (const { did: holder, role, filed } of attributesBelow(context, did)) {
    if (filed)
      entries.push(...entriesOf(context, holder, { ...filed, role }, filed.issuer === did ? undefined : filed.issuer));
  }
  for (const invitation of await refreshInvitations(context, invitationStore(context).openFrom(did), task)) {
    if (isWaiting(invitation) && invitation.purpose !== 'renew')
      entries.push(...entriesOf(context, invitation.invitee, invitation));
  }
  const text =
    format === 'yaml'
      ? stringify(
          { version: CHAIN_FILE_VERSION, accreditations: entries },
          { lineWidth: 0, aliasDuplicateObjects: false },
        )
      : csvFile(
          COLUMNS,
          entries.map((entry) => COLUMNS.map((column) => [entry[column] ?? ''].flat().join(';'))),
        );
  return { text, rows: entries.length };
}
