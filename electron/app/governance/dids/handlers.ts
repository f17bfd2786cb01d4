import type { Handlers } from '@app/workspace/context';
import { ensureDemoIdentities, knownIdentity, requireIdentity } from '@app/workspace/stores/identities';
import type { didsApi } from '@shared/api/dids';
import { proposeChange, proposeRegistration } from './propose-change';
import { proposeRecovery, proposeRotation } from './replace-keys';
import { showDid } from './show-did';

export const handlers: Handlers<typeof didsApi> = {
  async 'dids.show'(context, { did }, task) {
    await ensureDemoIdentities(context, task);
    return showDid(context, did);
  },
  'dids.register': async (context, { as, name }, task) =>
    proposeRegistration(context, await requireIdentity(context, as, task), knownIdentity(context, name)),
  'dids.change': async (context, { as, ...request }, task) =>
    proposeChange(context, await requireIdentity(context, as, task), request, task),
  'dids.rotate': async (context, { as, ...request }, task) =>
    proposeRotation(context, await requireIdentity(context, as, task), request, task),
  'dids.stolen': async (context, { as, ...request }, task) =>
    proposeRecovery(context, await requireIdentity(context, as, task), request, task),
};
