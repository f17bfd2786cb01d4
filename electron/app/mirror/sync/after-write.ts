import type { Context } from '@app/workspace/context';
import type { AfterIntent } from '@app/workspace/steps';
import type { Intent } from '@ebsi/intents';
import { attributeIdOf, functionOf, proxyIdOfData } from '@ebsi/writing/calls';
import { capabilitiesOf } from '@shared/capabilities';
import { recordKey, type RecordKey } from '@store/mirror/records';
import { normaliseSchemaId } from '@trust/schemas/ids';
import { sha256 } from '@trust/sha256';
import { copyAfterWrite } from '../copies/refresh';
import { mirrorOf } from '../mirror-database';
import { noteOwnWrite } from '../own-writes';
import { trustNetworkOf } from '../trust-network';
import { readAttributes } from './read-issuer';
import { readProxies, retestProxy } from './read-proxies';
import { readIntoMirror, refreshPastKeys, runSteps } from './refresh';
import { documentStep, schemaStep, statusListSteps } from './steps';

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
    await readIntoMirror(context, documentStep(did).read);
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
  const lists = statusListSteps(mirrorOf(context), trustNetworkOf(context), context.now().getTime(), [did], [did]);
  await runSteps(context, lists);
  return [recordKey('attribute', did, mirrorOf(context).records.attributeIdOf(did, id) ?? id)];
}

/** Our own writes count at once, and are no news. */
function mirrorOwnWrite(context: Context, read: () => Promise<RecordKey[]>): Promise<void> {
  noteOwnWrite(context);
  return copyAfterWrite(context, async () => {
    for (const key of await read()) {
      const { records, changes } = mirrorOf(context);
      const version = records.get(key);
      if (version) changes.markOurs(version.id);
    }
  });
}

export const afterIntent: AfterIntent = (context, intent) =>
  mirrorOwnWrite(context, () => mirrorEffect(context, intent));

/** For when a proxy of ours has begun to serve other status lists. */
export function afterListsPublished(context: Context, did: string, proxyId: string): Promise<void> {
  return mirrorOwnWrite(context, async () => {
    await readIntoMirror(context, (reading) => retestProxy(reading, did, proxyId.toLowerCase()));
    return mirrorOf(context).records.ofDid('status-list', did);
  });
}
