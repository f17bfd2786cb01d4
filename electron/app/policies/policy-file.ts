import { parse, stringify } from 'yaml';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import type { TrustPolicy } from '@shared/policy';
import { PolicySchema } from '@shared/policy-schema';
import { readUserText } from '../files/user-files';

export const POLICY_FILE_BYTES = 4 * 1024 * 1024;

/** Checks what a schema cannot, and leaves nothing but certificates in the anchors. */
export async function soundPolicy({ trustAnchors = [], ...policy }: TrustPolicy): Promise<TrustPolicy> {
  const asksForCertificate = policy.rules.some(({ require }) =>
    require.some(({ kind }) => kind === 'eidas-certificate'),
  );
  if (trustAnchors.length > 0) {
    const { anchorsInPems } = await import('./anchors');
    return { ...policy, trustAnchors: anchorsInPems(trustAnchors).map(({ pem }) => pem) };
  }
  if (!asksForCertificate || policy.validationService) return policy;
  throw new TrustdeskError('INVALID_INPUT', 'A rule asks for an eIDAS certificate, and nothing could vouch for one.', {
    remedy: 'Add a trust anchor or a validation service to the policy.',
  });
}

/** From YAML or JSON. */
export async function readPolicyFile(file: string, name = file): Promise<TrustPolicy> {
  const text = await readUserText(file, POLICY_FILE_BYTES, name);
  let content: unknown;
  try {
    content = parse(text.replace(/\r(?!\n)/g, '\n'), { logLevel: 'error' });
  } catch (cause) {
    const [reason = ''] = messageOf(cause).split(/:?\n/);
    throw new TrustdeskError('INVALID_INPUT', `${name} is not YAML or JSON: ${reason}.`, {
      cause,
      remedy: 'Correct the file. A type of * must be in quotes.',
    });
  }
  return soundPolicy(parseInput(PolicySchema, content, name));
}

export function policyText(policy: TrustPolicy): string {
  return stringify(policy, { lineWidth: 0 });
}
