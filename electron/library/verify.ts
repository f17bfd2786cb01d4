import { z } from 'zod';
import { openVerifier } from '@app/verify/open-verifier';
import { anchorsInPems, withAnchors } from '@app/verify/policies/anchors';
import { readWalletRequest } from '@app/verify/wallet-request';
import type { Context } from '@app/workspace/context';
import { referencesOf } from '@ebsi/references';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { BUILT_IN_POLICIES, type TrustPolicy } from '@shared/policy';
import { PolicySchema } from '@shared/policy-schema';
import { createCredential } from '@trust/create/credential';
import { createPresentation as signPresentation } from '@trust/create/presentation';
import { readTokens } from '@trust/intake/read-tokens';
import type { Verifier as Judge } from '@trust/verifier';
import type * as api from './api';
import { openScratchContext } from './scratch-context';

const Text = z.string().min(1);

// Strict, because a misspelt `audience` or `pinnedRoots` would otherwise leave a check out in silence.
const VerifierOptions = z
  .strictObject({
    network: Text.optional(),
    snapshot: Text.optional(),
    pinnedRoots: z.array(z.string().startsWith('did:ebsi:')).min(1).optional(),
    policy: z.union([Text, PolicySchema]).optional(),
    trustAnchors: z.array(Text).optional(),
    allowHosts: z.array(Text).optional(),
    reuseSeconds: z.number().min(0).default(30),
  })
  .refine(({ network, snapshot }) => !network !== !snapshot, 'Give either a network or a snapshot');

const VerifyOptions = z.strictObject({
  audience: Text.optional(),
  nonce: Text.optional(),
  decode: z.boolean().optional(),
  at: z.union([z.date(), z.literal('issued')]).optional(),
  responseUri: Text.optional(),
  origin: Text.optional(),
  keyThumbprint: Text.optional(),
  sessionTranscript: Text.optional(),
  encryptionInfo: Text.optional(),
  decryptKeys: z.array(z.instanceof(Object)).optional(),
});

async function policyOf({ policy, trustAnchors }: z.output<typeof VerifierOptions>): Promise<TrustPolicy | undefined> {
  const chosen = typeof policy === 'string' ? BUILT_IN_POLICIES.find(({ name }) => name === policy) : policy;
  if (policy && !chosen) {
    const remedy = `Give a policy, or one of ${BUILT_IN_POLICIES.map(({ name }) => name).join(', ')}.`;
    throw new TrustdeskError('POLICY_NOT_FOUND', `No built-in policy is named ${policy}.`, { remedy });
  }
  return trustAnchors ? withAnchors(chosen, await anchorsInPems(trustAnchors)) : chosen;
}

/** Of several tokens, one report could be taken for all. */
function onlyToken(given: string | object): string {
  const text = typeof given === 'string' || given instanceof Uint8Array ? given : JSON.stringify(given ?? '');
  const [first, ...others] = readTokens(text);
  if (others.length > 0)
    throw new TrustdeskError('INVALID_INPUT', 'The text holds several tokens.', { remedy: 'Verify each by itself.' });
  return first?.token ?? '';
}

async function verify(
  judgeOf: (at?: Date) => Judge | Promise<Judge>,
  token: string | object,
  options: api.VerifyOptions = {},
): Promise<api.Report> {
  const { audience, nonce, at, decode, ...stated } = parseInput(VerifyOptions, options, 'The options');
  const wallet = { ...readWalletRequest(stated), decryptKeys: options.decryptKeys };
  const moment = at === 'issued' ? { atIssue: true } : { at };
  const judge = await judgeOf(moment.at);
  return judge.verify(onlyToken(token), {
    ...wallet,
    ...moment,
    now: new Date(),
    audience,
    nonce,
    includeContent: decode,
  });
}

async function issue(
  context: Context,
  judge: Judge,
  signer: api.Signer,
  options: api.CredentialOptions,
): Promise<string> {
  const { schema, accreditation, ...draft } = options;
  const references = referencesOf(context.network);
  const token = await createCredential(signer, {
    ...draft,
    issuedAt: context.now(),
    schemaUrl: references.schemaUrl(schema),
    accreditationUrl: accreditation && references.attributeUrl(signer.did, accreditation),
  });
  const at = draft.validFrom && draft.validFrom > context.now() ? draft.validFrom : undefined;
  const { verdict, summary } = await judge.verify(token, { now: context.now(), at });
  if (verdict === 'valid') return token;
  const remedy = 'The credential was not handed out. Mend that, and create it again.';
  throw new TrustdeskError(verdict === 'invalid' ? 'INVALID_INPUT' : 'NETWORK_UNAVAILABLE', summary, { remedy });
}

export const createVerifier: typeof api.createVerifier = async (given) => {
  const options = parseInput(VerifierOptions, given, 'The options');
  const policy = await policyOf(options);
  const { context, snapshot } = await openScratchContext(given, options.pinnedRoots ?? []);
  const choices = { snapshot, policy, allowHosts: options.allowHosts, reuseMs: options.reuseSeconds * 1000 };
  let judge: Judge | undefined = await openVerifier(context, choices).catch(async (error: unknown) => {
    await context.close();
    throw error;
  });
  function open(): Judge {
    if (judge) return judge;
    throw new TrustdeskError('INVALID_INPUT', 'This verifier is closed.', { remedy: 'Create another.' });
  }
  /** The keys of a past moment take evidence of that moment. */
  function openAt(at?: Date): Judge | Promise<Judge> {
    const present = open();
    return at ? openVerifier(context, { ...choices, at }) : present;
  }
  return {
    verify: async (token, stated) => verify(openAt, token, stated),
    createCredential: async (signer, draft) => issue(context, open(), signer, draft),
    close() {
      judge = undefined;
      return context.close();
    },
  };
};

export const createPresentation: typeof api.createPresentation = (signer, options) =>
  signPresentation(signer, { ...options, issuedAt: new Date() });
