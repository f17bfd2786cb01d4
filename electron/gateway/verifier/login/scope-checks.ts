import type { GatewayConfig } from '@app/gateway/config/load';
import { queriesOf } from '@app/gateway/queries/scope-queries';
import { trustsNobody } from '@app/gateway/services/advice';
import { FINDINGS } from '@shared/findings';
import type { AcceptedCredential } from '@shared/gateway/service';
import type { HolderBinding } from '@shared/policy';
import { isObject, listOf, stringsOf } from '@trust/json';
import { lacksPresenterIn, namesPresenter } from '@trust/verify/holder';
import { BASE_TYPES, TYPES, withoutBaseTypes } from '@trust/vocabulary';
import { says } from '@trust/words';
import type { Held } from './held';
import { Refusal } from './refusal';
import type { ScopeRequirements } from './scope-policy';

type Mode = GatewayConfig['verifier']['validationMode'];

const subjectsOf = ({ document }: Held) => listOf(document.credentialSubject).filter(isObject);

const vouchesForCompliance = (held: Held): boolean =>
  subjectsOf(held).some(({ type }) => stringsOf(type).includes('gx:compliance'));

/** A credential that names a DID is that DID's to present, unless the scope says otherwise. */
function bindingOf(
  held: Held,
  { holderVerification: { enabled, claim }, ebsiChain }: AcceptedCredential,
): HolderBinding {
  if (enabled !== undefined) return enabled ? { by: 'claim', claim } : { by: 'none' };
  // Whoever has a JSON-LD credential can respell it under the same proof, so that it seems to name nobody or a key.
  const isLinkedData = held.family === 'ldp';
  const isBoundToKey = !isLinkedData && isObject(held.payload.cnf);
  const isPersonal = ebsiChain || isLinkedData || held.report.subject?.startsWith('did:');
  return { by: isPersonal && !isBoundToKey && !vouchesForCompliance(held) ? 'subject' : 'none' };
}

/** What the scope asks of a credential's types, which a refresh checks again. */
export function faultsOfTypes({ types, accepted }: Held, mode: Mode): Refusal[] {
  const faults: Refusal[] = [];
  if (accepted.length === 0) return faults;
  const unlisted = accepted.find(trustsNobody);
  if (unlisted)
    faults.push(new Refusal('empty_til_list', says`The service trusts nobody to issue ${{ types: [unlisted.type] }}.`));
  if (mode === 'baseContext' && types.some((type) => type !== TYPES.credential && type !== TYPES.presentation)) {
    faults.push(
      new Refusal('credential_contains_non_base_context_type', 'Only credentials of the base type are accepted.'),
    );
  }
  // The token would tell the application of a type that nobody was trusted to issue. An EBSI chain covers every type.
  const stowaway = withoutBaseTypes(types).find(
    (type) => !accepted.some((entry) => entry.type === type || entry.ebsiChain),
  );
  if (stowaway !== undefined) {
    faults.push(
      new Refusal(
        'no_til_defined_for_credential_type',
        says`The scope does not accept the type ${{ types: [stowaway] }}.`,
      ),
    );
  }
  return faults;
}

/** What the scope asks of each credential beyond what the core has checked. */
export function faultsOfHeld(held: Held, requirements: ScopeRequirements, mode: Mode): Refusal[] {
  const faults = faultsOfTypes(held, mode);
  const named = { holders: stringsOf(held.report.subject), subjects: subjectsOf(held) };
  const unmet = held.accepted
    .map((entry) => bindingOf(held, entry))
    .find((binding) => !namesPresenter(named, binding, (party) => held.presenter.includes(party)));
  if (unmet) {
    const inClaim = unmet.by === 'claim' && says`The credential ${lacksPresenterIn(unmet.claim)}.`;
    faults.push(new Refusal('invalid_vc_holder', inClaim || FINDINGS.HOLDER_MISMATCH.meaning));
  }
  if (requirements.accepted.some(({ requireCompliance }) => requireCompliance) && vouchesForCompliance(held)) {
    const types = withoutBaseTypes(held.types);
    if (!(types.length > 0 ? types : [TYPES.credential]).some(requirements.vets)) {
      faults.push(new Refusal('invalid_vc', 'The compliance credential is from an issuer whom no list vouches for.'));
    }
  }
  return faults;
}

/** Whether the credentials, all of them in scope, are what each scope asks for. */
export async function faultsOfSelection(
  held: Held[],
  { scopes }: ScopeRequirements,
  matchQueries: boolean,
): Promise<Refusal[]> {
  const faults: Refusal[] = [];
  for (const scope of scopes) {
    const { match, offersChoice } = queriesOf(scope);
    const missing = scope.credentials.filter((entry) => !held.some(({ accepted }) => accepted.includes(entry)));
    const specific = scope.credentials.filter(({ type }) => !BASE_TYPES.includes(type));
    const hasNone =
      missing.length === scope.credentials.length ||
      (specific.length > 0 && specific.every((entry) => missing.includes(entry)));
    if (matchQueries && offersChoice ? hasNone : missing.length > 0) {
      const types = missing.map(({ type }) => type).join(', ');
      faults.push(new Refusal('no_valid_verification_context', `A credential of the type ${types} is needed.`));
      continue;
    }
    const given = held.filter(({ accepted }) => accepted.some((entry) => scope.credentials.includes(entry)));
    const unmet = matchQueries ? await match(given) : undefined;
    if (unmet) faults.push(new Refusal('query_not_satisfied', unmet));
  }
  return faults;
}
