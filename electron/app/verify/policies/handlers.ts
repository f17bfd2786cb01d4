import type { Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { policiesApi } from '@shared/api/policies';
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
  async 'policies.anchors'(context, input) {
    const { anchorsInPems, readAnchorFile } = await import('./anchors');
    if ('pems' in input) return anchorsInPems(input.pems);
    const { file } = input;
    return readAnchorFile(fileExchange(context).pathOf(file), file.name);
  },
};
