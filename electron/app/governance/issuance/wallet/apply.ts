import { randomUUID } from 'node:crypto';
import type { z } from 'zod';
import { hasTypes, WALLET_PATH } from '@app/gateway/issuance/kinds';
import { propose } from '@app/signing/jobs/propose';
import { actionStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { ActionStep } from '@app/workspace/steps';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { issuanceApi } from '@shared/api/issuance';
import { nameAndDid } from '@shared/chain-words';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { describeRequest, DIALECT_NAMES, type Kind } from '@shared/issuance';
import type { Actor } from '@shared/review';
import { withoutTrailingSlash } from '@shared/text';
import { stringsOf } from '@trust/json';
import { withoutBaseTypes } from '@trust/vocabulary';
import { readTypes } from '../../accreditations/grant-request';
import { readCredentials } from '../../credentials/present';
import { localOffice } from '../office/office';
import type { CredentialRequest } from './applications';
import { flowSecrets, isNewcomer, newcomerKey } from './ask';
import { readLink, type Link } from './read-link';

type Input = z.output<(typeof issuanceApi)['issuance.apply']['input']>;
type Asked = Pick<Input, 'role' | 'types'>;
type Wanted = Pick<CredentialRequest, 'kinds' | 'later' | 'aim'>;

const invalid = errorWith('INVALID_INPUT');

export function askStep({ did, name }: Actor, credentialRequest: CredentialRequest): ActionStep {
  return actionStep('issuance.ask', credentialRequest, { signer: { did, name } });
}

function chosenKind({ kinds, issuer }: Link, { role, types }: Asked): Kind {
  const [only] = kinds.length === 1 && !role && types.length === 0 ? kinds : [];
  const kind =
    only ?? kinds.find((listed) => (role ? listed.role === role : types.length > 0 && hasTypes(listed, types)));
  if (kind) return kind;
  const choices = kinds
    .slice(0, 20)
    .map((listed) =>
      listed.role ? `the role ${listed.role} (--role)` : `the type ${listed.types.join(',')} (--type)`,
    );
  throw invalid(`Choose something that ${issuer} offers.`, `It offers: ${choices.join('; ')}.`);
}

function wantedFrom(link: Link, input: Asked, identity: Identity, isNew: boolean): Wanted {
  const types = readTypes(link.isOffer || !input.role ? [] : input.types);
  if (link.isOffer && (input.role || input.types.length > 0))
    throw invalid('An offer says itself what it is for. Name no role or type.');
  const asked = link.isOffer
    ? link.kinds
    : [chosenKind(link, { ...input, types: input.types.flatMap((text) => text.split(',')) })];
  if (identity.method !== 'ebsi' && asked.some(({ role }) => role))
    throw invalid(
      `${identity.name} is a did:key, which cannot be onboarded or accredited.`,
      'Use the identity of an organisation.',
    );
  const kinds = asked.filter(({ role }) => isNew || role !== 'onboard');
  const [first] = kinds;
  if (!first)
    throw new TrustdeskError('ALREADY_ACCREDITED', `The DID of ${identity.name} is registered already.`, {
      remedy: 'Ask for a role.',
    });
  const aim = !link.isOffer && first.role && first.role !== 'onboard' ? { role: first.role, types } : undefined;
  if (!isNew || kinds.some(({ role }) => role === 'onboard')) return { kinds, aim };
  const onboarding = aim && link.kinds.find(({ role }) => role === 'onboard');
  if (onboarding) return { kinds: [onboarding], later: first, aim };
  throw new TrustdeskError(
    'DID_UNREGISTERED',
    `${identity.name} is not registered on this network, and this does not onboard it.`,
  );
}

/** Leaves out what this applicant would be refused. If that is everything, `obstacle` says why. */
export async function askableBy(context: Context, link: Link, identity: Identity): Promise<Link> {
  const isNew = await isNewcomer(context, identity);
  let obstacle: string | undefined;
  const kinds = link.kinds.filter(({ role, types }) => {
    try {
      return wantedFrom(link, link.isOffer ? { types: [] } : { role, types: role ? [] : types }, identity, isNew);
    } catch (error) {
      if (!(error instanceof TrustdeskError)) throw error;
      obstacle ??= error.message;
      return false;
    }
  });
  return kinds.length > 0 ? { ...link, kinds } : { ...link, obstacle };
}

export async function hostedWallet(context: Context, { did, name }: Identity): Promise<string> {
  const presence = await localOffice(context).ask('presence', {});
  if (presence?.running && presence.identity?.did === did) return presence.url + WALLET_PATH;
  throw new TrustdeskError(
    'WALLET_NOT_HOSTED',
    `The issuer has to fetch the keys of ${name}, and no gateway here serves them.`,
  );
}

export async function proposeApplication(context: Context, input: Input, task: Task) {
  const identity = await requireIdentity(context, input.as, task);
  const link = await readLink(context, input.link, input.dialect);
  const { issuer, dialect, flow, code, server, entries } = link;
  if (link.needsPin && !input.pin)
    throw invalid('This offer has a PIN.', 'Give the PIN that the issuer sent by another channel.');
  const isNew = await isNewcomer(context, identity);
  const wanted = wantedFrom(link, input, identity, isNew);
  const isService = flow === 'code' && identity.method === 'ebsi' && (dialect === 'ebsi' || (isNew && !link.isOffer));
  const walletUrl = isService
    ? withoutTrailingSlash(input.walletUrl ?? (await hostedWallet(context, identity)))
    : undefined;
  const what = wanted.kinds.map((kind) => describeRequest({ kind, aim: wanted.aim })).join('; ');
  const credentialRequest: CredentialRequest = {
    id: randomUUID(),
    did: identity.did,
    issuer,
    dialect,
    what,
    walletUrl,
    isSelfHosted: isService && !input.walletUrl,
    ...wanted,
  };

  const shown = await readCredentials(context, input.present);
  flowSecrets(context).set(credentialRequest.id, {
    flow,
    code,
    server,
    entries,
    pin: input.pin?.replace(/^[\d ]+$/, (digits) => digits.replaceAll(' ', '')),
    present: [...shown.keys()],
  });
  const review = propose(context, {
    title: `Send a request to ${new URL(issuer).host}`,
    summary: `${nameAndDid(identity)} proves its DID to ${issuer} and sends a request. No transaction is sent.`,
    changes: [
      { subject: 'Asks for', after: what },
      { subject: 'Protocol', after: `${DIALECT_NAMES[dialect]}, ${flow} flow` },
      ...(walletUrl ? [{ subject: 'Our keys are fetched from', after: `${walletUrl}/jwks` }] : []),
      ...(isNew ? [{ subject: 'Fingerprint of our signing key', after: newcomerKey(identity).fingerprint }] : []),
      ...[...shown.values()].map(({ vc }) => ({
        subject: 'Shown if the issuer asks',
        after: withoutBaseTypes(stringsOf(vc.type)).join(' + '),
      })),
    ],
    steps: [askStep(identity, credentialRequest)],
  });
  return { review, id: credentialRequest.id };
}
