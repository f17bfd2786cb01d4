import type { Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { networkLabel } from '@app/workspace/networks/network-label';
import { ensureDemoIdentities, listIdentities, requireIdentity } from '@app/workspace/stores/identities';
import type { identitiesApi } from '@shared/api/identities';
import { TrustdeskError } from '@shared/errors/index';
import { cardFingerprint, cardOf } from './cards';
import { createIdentity, renameIdentity } from './create-identity';
import { importIdentity } from './import-identity';
import { keyStatus, lockWhenIdle, setIdleMinutes } from './key-status';
import { resolveParty } from './resolve-party';
import { workspaceKeyring } from './workspace-keyring';

export const handlers: Handlers<typeof identitiesApi> = {
  async 'identities.list'(context, _input, task) {
    await ensureDemoIdentities(context, task);
    return listIdentities(context);
  },
  'identities.get': (context, { name }, task) => requireIdentity(context, name, task),
  async 'identities.create'(context, request, task) {
    // First, so that no one takes a name that the demo chain needs.
    await ensureDemoIdentities(context, task);
    return createIdentity(context, request);
  },
  async 'identities.import'(context, request, task) {
    await ensureDemoIdentities(context, task);
    return importIdentity(context, request);
  },
  'identities.rename': async (context, { name, to }, task) =>
    renameIdentity(context, await requireIdentity(context, name, task), to),
  async 'identities.card'(context, { name }, task) {
    const card = { ...cardOf(await requireIdentity(context, name, task)), network: networkLabel(context.network) };
    const file = await fileExchange(context).offer(`${card.name}.card.json`, `${JSON.stringify(card, null, 2)}\n`);
    return { card, fingerprint: cardFingerprint(card), file };
  },
  'identities.resolveParty': (context, { party }) => resolveParty(context, party),

  'identities.status': (context) => keyStatus(context),
  async 'identities.createVault'(context, { passphrase }) {
    const keyring = workspaceKeyring(context);
    if (keyring.vault.state !== 'absent') throw new TrustdeskError('VAULT_EXISTS', 'This workspace has a vault.');
    await keyring.unlock();
    await keyring.vault.create(passphrase);
    await lockWhenIdle(context);
    return keyStatus(context);
  },
  async 'identities.unlock'(context, { passphrase }) {
    await workspaceKeyring(context).unlock(passphrase);
    await lockWhenIdle(context);
    return keyStatus(context);
  },
  'identities.lock'(context) {
    workspaceKeyring(context).lock();
    return keyStatus(context);
  },
  async 'identities.changePassphrase'(context, { current, next }) {
    await workspaceKeyring(context).vault.changePassphrase(current, next);
    return keyStatus(context);
  },
  async 'identities.setIdle'(context, { minutes }) {
    await setIdleMinutes(context, minutes);
    return keyStatus(context);
  },
  'identities.stillHere': (context) => workspaceKeyring(context).touch(),
};
