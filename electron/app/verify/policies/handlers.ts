import type { Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { policiesApi } from '@shared/api/policies';
import { anchorsInPems, readAnchorFile } from './anchors';
import { policyText, readPolicyFile, soundPolicy } from './policy-file';
import { listPolicies, loadPolicy, removePolicy, savePolicy } from './store';

export const handlers: Handlers<typeof policiesApi> = {
  'policies.list': (context) => listPolicies(context),
  async 'policies.save'(context, { policy, replaces }) {
    const sound = await soundPolicy(policy);
    savePolicy(context, sound, replaces);
    return sound;
  },
  'policies.remove': (context, { name }) => removePolicy(context, name),
  'policies.read': (context, { file }) => readPolicyFile(context, fileExchange(context).pathOf(file), file.name),
  'policies.export'(context, { name }) {
    const policy = loadPolicy(context, name);
    return fileExchange(context).offer(`${policy.name}.policy.yaml`, policyText(policy));
  },
  'policies.anchors'(context, input) {
    if ('pems' in input) return anchorsInPems(input.pems);
    return readAnchorFile(fileExchange(context).pathOf(input.file), input.file.name);
  },
};
