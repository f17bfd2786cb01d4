import { randomUUID } from 'node:crypto';
import { PURPOSES } from '@app/mirror/list-file-names';
import { isOnSandbox } from '@app/signing/identities/workspace-keyring';
import type { Context, Task } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import type { FormField, StatusChoice } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { valueAt } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { readAuthority } from '../accreditations/authority';
import { keyIdFor } from '../documents/own-document';
import { openSchema, type OpenSchema } from '../schemas/open-schema';
import { listSetupFor, type ListSetup } from '../status/list-steps';
import { controlCharacterFaults } from './claims/typed-values';
import { readTypes, rightToIssue, type IssuingRight } from './issuing-rights';
import { periodInClaims, requirePeriod, type Period } from './period';
import { draftCredential, type Holder, type BatchTemplate } from './sign-credentials';

export interface CredentialKind {
  as: string;
  types: string[];
  schema?: string;
}

export interface IssueRequest extends CredentialKind, Period {
  status: StatusChoice;
}

export interface IssuingPlan {
  issuer: Actor;
  terms: BatchTemplate;
  fields: FormField[];
  /** They make the status list and its proxy where those are missing, and must run before `signCredentials`. */
  setupSteps: Step[];
  warnings: string[];
  /** When the accreditation ends that the credentials cite. */
  accreditedUntil?: string;
  /** The dates that a holder's claims give its credential, or their faults. */
  periodOf(holder: Holder): Period | string[];
  /** Why a holder's credential would not fit the schema. It narrows `terms` to one status entry if the schema wants that. */
  check(holder: Holder): string[];
}

export async function readKind(context: Context, { as, types, schema }: CredentialKind, task?: Task) {
  const wanted = readTypes(types);
  const authority = await readAuthority(context, knownIdentity(context, as), { task });
  const right = await rightToIssue(authority, wanted, schema);
  return { authority, right, schema: await openSchema(context, authority.judge.evidence, right.schemaId) };
}

function taoWarning({ name }: Actor, { asTao }: IssuingRight): string[] {
  return asTao
    ? [`${name} issues this as a TAO. Verifiers warn of that, unless it accredits itself as an issuer.`]
    : [];
}

/** Older schemas allow a credential only one status entry. */
const mindsEntries = (schema: OpenSchema, vc: JsonObject): boolean =>
  schema.validate(vc)?.path.startsWith('credentialStatus') ?? false;

function faultsAgainst(schema: OpenSchema, fields: readonly FormField[], vc: JsonObject): string[] {
  // The validator stops at the first fault, and whoever fills in a form wants to hear of all that is missing.
  const missing = fields.filter(({ required, name }) => required && valueAt(vc.credentialSubject, name) === undefined);
  const fault = schema.validate(vc);
  if (!fault) return [];
  if (missing.length > 0) return missing.map(({ name }) => `${name} is required.`);
  return [`${fault.path.replace(/^credentialSubject\./, '') || 'The credential'} ${fault.message}.`];
}

/** Only a rehearsal goes on without a status entry unasked: a sandbox hosts no lists for a workspace that joined it. */
async function missingList(context: Context, { name }: Actor, status: StatusChoice): Promise<ListSetup['warnings']> {
  if (status === 'none') return ['Without a status entry, it can never be revoked.'];
  const lack = `${name} has no status list with a proxy on ${context.network.name}, so what it issues now can never be revoked.`;
  if (status === 'auto' && (await isOnSandbox(context))) return [lack];
  throw new TrustdeskError('STATUS_LIST_NEEDED', lack);
}

/** Decides everything about `count` credentials but their holders. It signs and stores nothing. */
export async function planIssuing(
  context: Context,
  request: IssueRequest,
  count: number,
  task?: Task,
): Promise<IssuingPlan> {
  const period = requirePeriod(context.now(), request);
  const { authority, right, schema } = await readKind(context, request, task);
  const { actor: issuer, identity } = authority;
  await keyIdFor(context, identity, 'assertionMethod');
  const setup = request.status === 'none' ? undefined : await listSetupFor(context, issuer, count);
  const { types, schemaId, attributeId } = right;
  const terms: BatchTemplate = { batch: randomUUID(), issuer: issuer.did, types, schemaId, attributeId, ...period };
  if (setup) {
    const purposes = request.status === 'revocation' ? (['revocation'] as const) : PURPOSES;
    terms.status = { listId: setup.list.id, purposes: [...purposes] };
  }
  const draft = (holder: Holder) => draftCredential(context, terms, holder, setup && { list: setup.list, position: 0 });
  const fields = await schema.fields();
  return {
    issuer,
    terms,
    fields,
    accreditedUntil: right.expires,
    setupSteps: setup?.steps ?? [],
    warnings: [
      ...taoWarning(issuer, right),
      ...(setup?.warnings ?? (await missingList(context, issuer, request.status))),
    ],
    periodOf: ({ claims }) => periodInClaims(context.now(), fields, claims, request),
    check(holder) {
      if (terms.status && request.status === 'auto' && mindsEntries(schema, draft(holder)))
        terms.status.purposes = ['revocation'];
      return [...controlCharacterFaults(holder.claims), ...faultsAgainst(schema, fields, draft(holder))];
    },
  };
}

export const newCredentialId = (): string => `urn:uuid:${randomUUID()}`;
