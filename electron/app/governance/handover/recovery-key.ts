import { ebsiReader } from '@app/mirror/clients';
import { saveIdentity } from '@app/signing/identities/create-identity';
import { setKeyState, storeKeys } from '@app/signing/identities/identity-keys';
import { isOnSandbox, workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { propose } from '@app/signing/jobs/propose';
import { adoptTeam } from '@app/signing/teams/teams';
import type { Context, Task } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import { findIdentity, identityStore, knownIdentity } from '@app/workspace/stores/identities';
import { controlsDid } from '@ebsi/writing/control';
import { fingerprintOf } from '@keys/fingerprint';
import { openRecoveryFile } from '@keys/recovery-file';
import { MAX_KEY_FILE_BYTES } from '@shared/api/identities';
import type { FileHandle } from '@shared/api/operation';
import { capabilitiesOf } from '@shared/capabilities';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Review } from '@shared/review';
import { addressOf } from '@trust/keys/address';
import { refused } from '../dids/change-keys';
import { USUAL_PURPOSES } from '../dids/key-steps';
import { changingOwn } from '../dids/replace-keys';
import type { RecoveryKeyResult } from '../documents/outside-keys';
import { requireDocument } from '../documents/own-document';
import { addOutsideKey } from './grant';

const OFF_TOKEN = ['TOKEN_MISSING', 'TOKEN_KEY_MISSING', 'TOKEN_PIN_LOCKED', 'TOKEN_LIBRARY_UNUSABLE'] as const;

interface RecoveryFile {
  file: FileHandle;
  passphrase: string;
}

async function open(context: Context, { file, passphrase }: RecoveryFile) {
  const text = await readSourceText(context, file, MAX_KEY_FILE_BYTES);
  const opened = await openRecoveryFile(text, file.name, passphrase);
  await requireDocument(context, opened);
  const address = addressOf(opened.key.publicJwk);
  return { ...opened, address, controls: await controlsDid(ebsiReader(context), opened.did, address) };
}

export async function checkRecoveryKey(context: Context, request: RecoveryFile) {
  const { did, name, key, controls } = await open(context, request);
  return { did, name, fingerprint: fingerprintOf(key.publicJwk), controls };
}

/** From the file, so that only a key which can be had again reaches the ledger. */
export async function proposeRecoveryKey(
  context: Context,
  actor: Identity,
  request: RecoveryFile,
  task: Task,
): Promise<Review> {
  const { did, key, address } = await open(context, request);
  if (did !== actor.did)
    throw refused(`${request.file.name} is the recovery key of another DID.`, 'Choose another file.');
  const effects = addOutsideKey(
    await changingOwn(context, actor, task),
    'Recovery key',
    key.publicJwk,
    USUAL_PURPOSES.control,
  );
  if (effects.steps.length === 0)
    throw refused(
      `${request.file.name} is a recovery key of ${actor.name} already.`,
      'For another, choose a new file.',
    );
  const result: RecoveryKeyResult = { operation: 'recovery-key', as: did, keyId: key.thumbprint };
  return propose(context, {
    title: 'Add a recovery key',
    summary: `${actor.name} gets a control key that is kept in a file, away from this computer.`,
    ...effects,
    warnings: [
      `Whoever has both the file and its passphrase can take over ${actor.name}, whatever its team says. Keep them apart.`,
      ...(capabilitiesOf(context.network).gasMayCostMoney
        ? [`If gas costs money, ${address} needs funds before use.`]
        : []),
    ],
    result,
  });
}

/** A job asks for an identity's keys before it starts, and would never start for want of these. */
async function retireLostKeys(context: Context, identity: Identity): Promise<void> {
  for (const key of identity.keys.filter(({ state }) => state !== 'retired')) {
    try {
      await workspaceKeyring(context).load(key);
    } catch (error) {
      if (!hasCode(error, ...OFF_TOKEN, 'KEY_MISSING', 'KEY_DAMAGED', 'TOKEN_SUPPORT_MISSING')) throw error;
      setKeyState(context, identity.did, key.id, 'retired');
    }
  }
}

/** Makes the recovery key this workspace's control key. The job that follows ends it, as it is offline no more. */
export async function takeRecoveryKey(context: Context, request: RecoveryFile & { name?: string }): Promise<Identity> {
  const { did, name, key, controls } = await open(context, request);
  if (!controls) {
    throw new TrustdeskError('KEY_NOT_REGISTERED', `The key in ${request.file.name} does not control ${did}.`, {
      remedy: 'It was never added, or has been used or revoked. Use a newer one, or ask the Support Office.',
    });
  }
  adoptTeam(context, did);
  const keys = [{ key, role: 'control' as const }];
  const mayBeUnprotected = await isOnSandbox(context);
  const present = findIdentity(context, did);
  if (!present)
    return saveIdentity(context, { name: request.name || name, did, origin: 'imported' }, keys, mayBeUnprotected);
  if (!present.keys.some(({ thumbprint }) => thumbprint === key.thumbprint))
    identityStore(context).insertKeys(did, await storeKeys(context, keys, mayBeUnprotected));
  await retireLostKeys(context, present);
  return knownIdentity(context, did);
}
