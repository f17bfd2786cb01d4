import { orNothing } from '@shared/errors';
import type { HolderBinding } from '@shared/policy';
import type { Report } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { isSameParty, splitDidUrl } from '../did/parse';
import type { Credential } from '../formats/credential';
import type { OpenedCredential, Possession, Presenter } from '../formats/opened';
import { textOf, valueAt } from '../json';
import { canonicalJwk } from '../keys/jwk';
import type { JsonObject, PublicJwk } from '../records';

export interface JudgedCredential {
  report: Report;
  /** Undefined for what is no credential. */
  binding?: Binding;
}

/** What ties a credential to whoever presents it. */
interface Binding {
  credential: Credential;
  /** What the policy asks. */
  bindings: HolderBinding[];
  /** The credential itself proves that the sender holds it. */
  isProven: boolean;
}

/** A bare credential answers no challenge, so the report says that the expected one went unchecked. */
export async function checkPossession(
  context: CheckContext,
  opened: OpenedCredential,
  presenter?: Presenter,
): Promise<Possession> {
  if (opened.checkPossession) return opened.checkPossession(context, presenter);
  const findings = new Findings();
  const unchecked = presenter ? [] : (['audience', 'nonce'] as const).filter((id) => context.options[id] !== undefined);
  for (const id of unchecked)
    findings.skip(id, `This is a credential and not a presentation, so it has no ${id} to check.`);
  return { findings, isProven: false };
}

/** The `holder` check of a presentation. */
export function checkHolder(context: CheckContext, held: JudgedCredential[], presenter: Presenter): Findings {
  const findings = new Findings();
  for (const [index, { binding }] of held.entries()) {
    const name = held.length > 1 ? says`Credential ${{ position: index + 1 }}` : 'The credential';
    if (binding) findings.adopt(checkBinding(context, binding, presenter, name));
  }
  if (!held.some(({ binding }) => binding)) return findings;
  return findings.otherwisePass('holder', 'What is presented belongs to the presenter, as far as the policy asks.');
}

function checkBinding(
  context: CheckContext,
  { credential, bindings, isProven }: Binding,
  presenter: Presenter,
  name: Words,
): Findings {
  const findings = new Findings();
  // A proof of possession that answers this very nonce stands alone. Any other could have been copied from elsewhere.
  const standsAlone = isProven && context.options.nonce !== undefined;
  const isUnread = credential.confirmation !== undefined && !isKnownConfirmation(credential.confirmation);
  if (isUnread) {
    const message = says`${name} gives its holder's key in a form that is not supported.`;
    findings.unknown('holder', 'FORMAT_UNSUPPORTED', message, 'cnf');
  }
  const bound = standsAlone || isUnread ? { ...credential, confirmation: undefined } : credential;
  for (const binding of bindings) {
    if ((standsAlone || isUnread) && binding.by === 'subject' && credential.holders.length === 0) continue;
    const reason = explainUnbound(bound, binding, presenter);
    if (reason === undefined) continue;
    if (presenter.key || !bound.confirmation)
      return findings.fail('holder', 'HOLDER_MISMATCH', says`${name} ${reason}.`);
    const message = says`${name} is bound to a key, and who signed the presentation is not proven.`;
    return findings.unknown('holder', 'HOLDER_UNPROVEN', message);
  }
  return findings;
}

/** `cnf` has other forms, such as a thumbprint or a certificate. */
function isKnownConfirmation({ jwk, kid }: JsonObject): boolean {
  return jwk !== undefined || (typeof kid === 'string' && kid.startsWith('did:'));
}

/** Whether `cnf` names the key that signed the presentation, or a key of its signer. */
function confirms({ jwk, kid }: JsonObject, { did, key }: Presenter): boolean {
  if (jwk === undefined) return did !== undefined && isSameParty(splitDidUrl(textOf(kid) ?? '').did, did);
  return key !== undefined && orNothing(() => canonicalJwk(jwk as PublicJwk) === canonicalJwk(key)) === true;
}

/** Whether a credential names its presenter where the binding looks. */
export function namesPresenter(
  { holders, subjects }: Pick<Credential, 'holders' | 'subjects'>,
  binding: HolderBinding,
  isPresenter: (party: string) => boolean,
): boolean {
  if (binding.by === 'none') return true;
  const parties = binding.by === 'claim' ? subjects.map((subject) => valueAt(subject, binding.claim)) : holders;
  return parties.some((party) => typeof party === 'string' && isPresenter(party));
}

export const lacksPresenterIn = (name: string): Words => says`does not name the presenter in its claim ${{ name }}`;

/** Why a credential is not the presenter's, as the end of a sentence about it. Undefined if it is. */
function explainUnbound(credential: Credential, binding: HolderBinding, presenter: Presenter): Words | undefined {
  const { holders, confirmation } = credential;
  const { did } = presenter;
  if (confirmation && !confirms(confirmation, presenter)) return 'is bound to a key that did not sign the presentation';
  if (namesPresenter(credential, binding, (party) => did !== undefined && isSameParty(party, did))) return undefined;
  if (binding.by === 'claim') return lacksPresenterIn(binding.claim);
  if (holders.length > 0) return says`was issued to ${{ otherDid: holders[0] }}, who did not present it`;
  return confirmation ? undefined : 'names no subject, so nothing ties it to the presenter';
}
