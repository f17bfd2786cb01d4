import { existsSync } from 'node:fs';
import path from 'node:path';
import { stringify } from 'yaml';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { readYaml } from '@app/workspace/files/read-yaml';
import { readUserText } from '@app/workspace/files/user-files';
import { findIdentity } from '@app/workspace/stores/identities';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { asksFor, isCertificateSubject, type TrustPolicy } from '@shared/policy';
import { PolicySchema } from '@shared/policy-schema';
import { quoted } from '@shared/text';
import { issuerFault } from '@trust/did/fault';
import { listOf, valueAt } from '@trust/json';
import { anchorsInPems } from './anchors';
import { loadPolicy } from './store';

const POLICY_FILE_BYTES = 4 * 1024 * 1024;

/** Checks what a schema cannot, and leaves nothing but certificates in the anchors. */
export async function soundPolicy({ trustAnchors = [], ...policy }: TrustPolicy): Promise<TrustPolicy> {
  const pinned = policy.rules.flatMap(({ require }) => require.flatMap((one) => ('issuers' in one ? one.issuers : [])));
  for (const issuer of pinned) {
    const fault = issuerFault(issuer);
    if (fault) throw new TrustdeskError('DID_MALFORMED', `${quoted(issuer)} would never match an issuer. ${fault}`);
  }
  if (trustAnchors.length > 0)
    return { ...policy, trustAnchors: (await anchorsInPems(trustAnchors)).map(({ pem }) => pem) };
  const isEidasMet = !asksFor(policy, 'eidas-certificate') || policy.validationService;
  if (policy.trustedLists || (isEidasMet && !asksFor(policy, 'trusted-certificate'))) return policy;
  const wanted = isEidasMet ? 'a trusted certificate' : 'an eIDAS certificate';
  throw new TrustdeskError('INVALID_INPUT', `A rule asks for ${wanted}, and nothing could vouch for one.`, {
    remedy: `Add a trust anchor${isEidasMet ? '' : ' or a validation service'} to the policy, or let it use the trusted lists.`,
  });
}

/** Anything but a DID, a URI or a certificate's subject stands for an organisation. A card's path is read from `folder`. */
export async function issuerToPin(context: Context, text: string, folder?: string): Promise<string> {
  if (/^(did|https?|urn):/i.test(text) || isCertificateSubject(text)) return text;
  const file = folder === undefined || findIdentity(context, text) ? '' : path.resolve(folder, text);
  return context.ports.hooks.didToTrust(context, existsSync(file) ? fileExchange(context).admit(file, text) : text);
}

/** From YAML or JSON. Only a file that the command line named has a folder. */
export async function readPolicyFile(context: Context, file: string, name = file): Promise<TrustPolicy> {
  const text = await readUserText(file, POLICY_FILE_BYTES, name);
  const { document, fault } = readYaml(text, name);
  const refuse = (reason: string) =>
    new TrustdeskError('INVALID_INPUT', `${name} is not YAML or JSON: ${reason}.`, {
      remedy: 'Correct the file. A type of * must be in quotes.',
    });
  if (fault) throw refuse(`${fault.message} at line ${fault.line}`);
  let content: unknown;
  try {
    content = document.toJS();
  } catch (error) {
    throw refuse(messageOf(error));
  }
  const folder = name === file ? path.dirname(file) : undefined;
  for (const requirement of listOf(valueAt(content, 'rules')).flatMap((rule) => listOf(valueAt(rule, 'require')))) {
    const issuers = valueAt(requirement, 'issuers');
    if (!Array.isArray(issuers)) continue;
    for (const [index, issuer] of issuers.entries())
      if (typeof issuer === 'string') issuers[index] = await issuerToPin(context, issuer, folder);
  }
  return soundPolicy(parseInput(PolicySchema, content, name));
}

export function policyText(policy: TrustPolicy): string {
  return stringify(policy, { lineWidth: 0 });
}

/** On the command line a policy is a name, or a file. Which it is depends on the text alone, never on what files exist. */
export async function policyArgument(context: Context, nameOrFile: string): Promise<TrustPolicy> {
  const isFile = /[/\\]|\.(ya?ml|json)$/i.test(nameOrFile);
  return isFile ? readPolicyFile(context, nameOrFile) : loadPolicy(context, nameOrFile);
}
