import { randomUUID } from 'node:crypto';
import { PURPOSES } from '@app/mirror/list-file-names';
import type { Context } from '@app/workspace/context';
import { locate } from '@ebsi/references';
import { TrustdeskError } from '@shared/errors/index';
import { readTokens } from '@trust/intake/read-tokens';
import { isObject, listOf, stringsOf, textOf, valueAt } from '@trust/json';
import { decodeJws, tryDecodeJws } from '@trust/jws/decode';
import { STATUS_LIST_LENGTH } from '@trust/status/bitstring';
import { withoutBaseTypes } from '@trust/vocabulary';
import { isSignedBy } from '../status/list-copies';
import { listUrlOf, statusListStore } from '../status/lists';
import { credentialStore } from '../status/register';
import { rowOf, type Holder } from './sign-credentials';

/**
 * Files a credential that was issued after the backup which this workspace came from, so that it can be revoked. Any
 * token that is not in a list kept here, or that the list's issuer did not sign, is left alone.
 */
async function recoverCredential(context: Context, id: string, token: string): Promise<void> {
  const jws = decodeJws(token);
  const { vc, iss } = jws.payload;
  if (!isObject(vc) || !isObject(vc.credentialSubject)) return;
  const entries = listOf(vc.credentialStatus).filter(isObject);
  const entryIn = (url: string) => entries.find(({ statusListCredential }) => statusListCredential === url);
  const lists = statusListStore(context);
  const list = lists.list(String(iss)).find((own) => entryIn(listUrlOf(context, own, 'revocation')));
  if (!list || !(await isSignedBy(context, list.issuer, jws))) return;

  const position = Number(entryIn(listUrlOf(context, list, 'revocation'))?.statusListIndex);
  if (!Number.isInteger(position) || position < 0 || position >= STATUS_LIST_LENGTH) return;
  if (!lists.claim({ listId: list.id, position }, id)) {
    throw new TrustdeskError(
      'STATUS_UNCHANGEABLE',
      `${id} has the same status entry as a credential in the register.`,
      {
        remedy: `They stand and fall together. Find the other by its index, ${position}, with \`trustdesk credential list --json\`.`,
      },
    );
  }
  const cited = locate(String(valueAt(listOf(vc.termsOfUse)[0], 'id')), context.network);
  const attributeId = cited.place === 'here' && cited.resource?.kind === 'attribute' ? cited.resource.id : '';
  const purposes = PURPOSES.filter((purpose) => entryIn(listUrlOf(context, list, purpose)));
  const types = withoutBaseTypes(stringsOf(vc.type));
  const terms = { batch: randomUUID(), issuer: list.issuer, types, attributeId, status: { listId: list.id, purposes } };
  const { id: did, ...claims } = vc.credentialSubject as Holder['claims'];
  credentialStore(context).add([rowOf(terms, { id, did: String(did), claims }, vc, token)]);
}

/** The ids of the credentials in a file, by which the register knows them. One of ours that it lacks is filed again. */
export async function credentialIdsIn(context: Context, bytes: Uint8Array, name: string): Promise<string[]> {
  const tokens = readTokens(bytes);
  if (tokens.length === 0) throw new TrustdeskError('CREDENTIAL_UNKNOWN', `${name} is empty.`);
  const ids: string[] = [];
  for (const { token, line } of tokens) {
    const payload = tryDecodeJws(token)?.payload;
    const id = isObject(payload?.vc) ? textOf(payload.jti) : undefined;
    if (!id) throw new TrustdeskError('CREDENTIAL_UNKNOWN', `Line ${line} of ${name} is not a whole credential.`);
    if (!credentialStore(context).find(id)) await recoverCredential(context, id, token);
    ids.push(id);
  }
  return ids;
}
