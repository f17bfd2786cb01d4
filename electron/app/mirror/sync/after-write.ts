import type { Context } from '@app/workspace/context';
import type { AfterIntent } from '@app/workspace/steps';
import { attributeIdOf, functionOf, proxyIdOfData } from '@ebsi/writing/calls';
import type { Intent } from '@ebsi/writing/intents';
import { capabilitiesOf } from '@shared/capabilities';
import { recordKey, type RecordKey } from '@store/mirror/records';
import { normaliseSchemaId } from '@trust/schemas/ids';
import { explainMirrorError, mirrorOf } from '../mirror-database';
import { noteOwnWrite } from '../own-writes';
import { sha256 } from '../read-record';
import { readAttributes } from './read-issuer';
import { readProxies } from './read-proxies';
import { readCurrentDocument, readIntoMirror, refreshPastKeys } from './refresh';
import { schemaStep } from './steps';

function proxyIdIn({ network }: Context, intent: Extract<Intent, { kind: `${string}Proxy` }>): string {
  if (intent.kind === 'removeProxy') return intent.proxyId;
  const keepsId = intent.kind === 'updateProxy' && capabilitiesOf(network).proxyUpdateKeepsId;
  return keepsId ? intent.proxyId : proxyIdOfData(intent.data);
}

/** The id of the attribute that an intent is about, or of one of its revisions. */
function attributeIn({ network }: Context, intent: Intent): string | undefined {
  if ('salt' in intent) return attributeIdOf(network, intent.did, intent.salt);
  if ('attributeId' in intent) return intent.attributeId;
  if ('replacesRevision' in intent && intent.replacesRevision) return intent.replacesRevision;
  return 'token' in intent ? sha256(intent.token) : undefined;
}

/** Reads what a write changed, and gives the records that it is about. */
async function mirrorEffect(context: Context, intent: Intent): Promise<RecordKey[]> {
  const schemaId = 'schemaId' in intent && normaliseSchemaId(intent.schemaId);
  if (schemaId) {
    await readIntoMirror(context, schemaStep(schemaId).read);
    return [recordKey('schema', '', schemaId)];
  }
  if (!('did' in intent)) return [];
  const { did } = intent;
  if (functionOf(intent.kind).service === 'didRegistry') {
    await readIntoMirror(context, (reading) => readCurrentDocument(reading, did));
    if (intent.kind === 'revokeKey') await refreshPastKeys(context, did);
    return [recordKey('did', did)];
  }
  if (intent.kind === 'addProxy' || intent.kind === 'updateProxy' || intent.kind === 'removeProxy') {
    await readIntoMirror(context, (reading) => readProxies(reading, did));
    return [recordKey('proxy', did, proxyIdIn(context, intent).toLowerCase())];
  }
  const id = attributeIn(context, intent);
  if (!id) return [];
  await readIntoMirror(context, (reading) => readAttributes(reading, did));
  return [recordKey('attribute', did, mirrorOf(context).records.attributeIdOf(did, id) ?? id)];
}

/** Our own writes count at once, and are no news. */
export const afterIntent: AfterIntent = async (context, intent) => {
  noteOwnWrite(context);
  try {
    for (const key of await mirrorEffect(context, intent)) {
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
