import type { ContractCall } from '@ebsi/contracts/contract';
import { recordKey, type RecordKey } from '@store/mirror/records';
import { textOf } from '@trust/json';
import { bareId } from '@trust/records';
import { normaliseSchemaId } from '@trust/schemas/ids';
import type { Context } from '../context';
import type { AfterWrite } from '../jobs/proposal';
import { explainMirrorError, mirrorOf } from './mirror-database';
import { noteOwnWrite } from './own-writes';
import { sha256 } from './read-record';
import { readAttributes } from './sync/read-issuer';
import { readProxies } from './sync/read-proxies';
import { readCurrentDocument, readIntoMirror, refreshPastKeys } from './sync/refresh';
import { schemaStep } from './sync/steps';

/** Reads what a call changed, and gives the records that it is about. */
async function mirrorEffect(context: Context, { service, method, args }: ContractCall): Promise<RecordKey[]> {
  const did = textOf(args.did);
  const schemaId = normaliseSchemaId(textOf(args.schemaId) ?? '');
  if (service === 'schemasRegistry' && schemaId) {
    await readIntoMirror(context, schemaStep(schemaId).read);
    return [recordKey('schema', '', schemaId)];
  }
  if (service === 'didRegistry' && did) {
    await readIntoMirror(context, (reading) => readCurrentDocument(reading, did));
    if (method === 'revokeVerificationMethod') await refreshPastKeys(context, did);
    return [recordKey('did', did)];
  }
  if (service !== 'issuersRegistry' || !did) return [];
  if (method.endsWith('Proxy')) {
    await readIntoMirror(context, (reading) => readProxies(reading, did));
    const proxyId = textOf(args.proxyId) ?? `0x${sha256(textOf(args.proxyData) ?? '')}`;
    return [recordKey('proxy', did, proxyId.toLowerCase())];
  }
  await readIntoMirror(context, (reading) => readAttributes(reading, did));
  const named = textOf(args.attributeId ?? args.revisionId ?? args.prevAttributeHash);
  const id = named ? bareId(named) : sha256(Buffer.from(bareId(textOf(args.attributeData) ?? ''), 'hex'));
  return [recordKey('attribute', did, mirrorOf(context).records.attributeIdOf(did, id) ?? id)];
}

/** Our own writes count at once, and are no news. */
export const afterWrite: AfterWrite = async (context, call) => {
  noteOwnWrite(context);
  try {
    for (const key of await mirrorEffect(context, call)) {
      const { records, changes } = mirrorOf(context);
      const version = records.get(key);
      if (version) changes.markOurs(version.id);
    }
  } catch (thrown) {
    // The write stands whatever becomes of the mirror.
    const body = `${explainMirrorError(thrown).message} Sync before you rely on it offline.`;
    context.emit({ type: 'notice', title: 'The mirror lacks your last change', body });
  }
};
