import type { Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { requireIdentity } from '@app/workspace/stores/identities';
import { readIfPresent } from '@keys/key-files';
import { newRecoveryFile } from '@keys/recovery-file';
import type { handoverApi } from '@shared/api/handover';
import { refused } from '../dids/change-keys';
import { changingOwn } from '../dids/replace-keys';
import { waysIn } from '../documents/control';
import { proposeGrant, requestHandover } from './grant';
import { proveHandover } from './proof';
import { packedFile, takeRecords } from './records';
import { checkRecoveryKey, proposeRecoveryKey, takeRecoveryKey } from './recovery-key';
import { proposeTakeOver } from './take-over';

export const handlers: Handlers<typeof handoverApi> = {
  'handover.request': requestHandover,
  'handover.grant': async (context, { as, ...request }, task) =>
    proposeGrant(context, await requireIdentity(context, as, task), request, task),
  async 'handover.file'(context, { as }, task) {
    const { did, name } = await requireIdentity(context, as, task);
    const text = await readIfPresent(packedFile(context, did));
    return text === undefined ? null : fileExchange(context).offer(`${name}.handover.json`, text);
  },
  async 'handover.finish'(context, { as, file, ...ending }, task) {
    const identity = await requireIdentity(context, as, task);
    if (!(await waysIn(context, identity.did)).some(({ isOurs }) => isOurs)) {
      const remedy = 'Give its card to the present holder, who adds them with `trustdesk handover grant`.';
      throw refused(`The keys of this workspace do not control ${identity.name} yet.`, remedy);
    }
    const changing = await changingOwn(context, identity, task);
    const inherited = file && (await takeRecords(context, identity, changing.subject, file));
    return proposeTakeOver(changing, { title: `Take over ${identity.name}`, ...inherited, ...ending });
  },
  async 'handover.replace'(context, { as, pkcs11, software, ...ending }, task) {
    const identity = await requireIdentity(context, as, task);
    // The present token may be leaving with its holder.
    if (!pkcs11 && !software && identity.keys.some(({ state, token }) => token && state === 'active'))
      throw refused(
        `${identity.name} has keys on a token.`,
        "Name the successor's token with --pkcs11, or choose keys in software (--software).",
      );
    const request = { title: `Replace every key of ${identity.name}`, newKeys: { pkcs11, software: true }, ...ending };
    return proposeTakeOver(await changingOwn(context, identity, task), request);
  },
  async 'handover.proof'(context, { as }, task) {
    const identity = await requireIdentity(context, as, task);
    const proof = await proveHandover(context, identity, task);
    if (!proof) return null;
    return {
      proof,
      file: await fileExchange(context).offer(`${identity.name}.proof.json`, `${JSON.stringify(proof, null, 2)}\n`),
    };
  },

  async 'handover.makeRecoveryKey'(context, { as, passphrase }, task) {
    const { actor } = await changingOwn(context, await requireIdentity(context, as, task), task);
    return fileExchange(context).offer(`${actor.name}.recovery.json`, await newRecoveryFile(actor, passphrase));
  },
  'handover.addRecoveryKey': async (context, { as, ...request }, task) =>
    proposeRecoveryKey(context, await requireIdentity(context, as, task), request, task),
  'handover.checkRecoveryKey': checkRecoveryKey,
  async 'handover.recover'(context, { file, passphrase, name, pkcs11, ...ending }, task) {
    const identity = await takeRecoveryKey(context, { file, passphrase, name });
    const request = { title: `Recover ${identity.name}`, newKeys: { pkcs11 }, areLost: true, ...ending };
    return proposeTakeOver(await changingOwn(context, identity, task), request);
  },
};
