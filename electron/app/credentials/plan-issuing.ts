import { randomUUID } from 'node:crypto';
import type { FormField, StatusChoice } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { Actor } from '@shared/review';
import { valueAt } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { isoOf, secondsOf } from '@trust/time';
import { readAuthority } from '../chain/authority';
import type { Context } from '../context';
import { keyIdFor } from '../dids/own-document';
import { dateReader } from '../files/read-date';
import { knownIdentity } from '../identities/find-identity';
import type { Step } from '../jobs/proposal';
import { openSchema, type OpenSchema } from '../schemas/open-schema';
import { controlCharacterFaults, type ReadDate } from './claims/typed-values';
import { readTypes, rightToIssue, type IssuingRight } from './issuing-rights';
import { draftCredential, type Holder, type IssueTerms } from './sign-credentials';
import { listSetupFor, type ListSetup } from './status/list-steps';
import { PURPOSES } from './status/lists';

export interface CredentialKind {
  as: string;
  types: string[];
  schema?: string;
}

export interface IssueRequest extends CredentialKind {
  validFrom?: string;
  expires?: string;
  status: StatusChoice;
}

export interface IssuingPlan {
  issuer: Actor;
  terms: IssueTerms;
  fields: FormField[];
  /** They make the status list and its proxy where those are missing, and must run before `signCredentials`. */
  setupSteps: Step[];
  warnings: string[];
  /** Why a holder's credential would not fit the schema. It narrows `terms` to one status entry if the schema wants that. */
  check(holder: Holder): string[];
}

export async function readKind(context: Context, { as, types, schema }: CredentialKind, task?: Task) {
  const wanted = readTypes(types);
  const authority = await readAuthority(context, knownIdentity(context, as), { task });
  const right = await rightToIssue(authority, wanted, schema);
  return { authority, right, schema: await openSchema(authority.judge.evidence, right.schemaId) };
}

/** A day alone lasts to its end, in UTC. A fault completes a sentence that starts with the field's name. */
export function readExpiry(text: string, notBefore: Date, readDate: ReadDate = dateReader()) {
  const date = readDate(text);
  if ('fault' in date) return date;
  const iso = date.iso.includes('T') ? date.iso : `${date.iso}T23:59:59Z`;
  return new Date(iso) > notBefore ? { iso } : { fault: `must be later than ${isoOf(secondsOf(notBefore))}.` };
}

/** The earliest end that makes sense for a batch. */
export function startOf(context: Context, { validFrom }: Pick<IssueTerms, 'validFrom'>): Date {
  return new Date(Math.max(context.now().getTime(), validFrom ? Date.parse(validFrom) : 0));
}

function readPeriod(context: Context, request: IssueRequest): Pick<IssueTerms, 'validFrom' | 'expires'> {
  const start = request.validFrom === undefined ? undefined : dateReader()(request.validFrom);
  if (start && 'fault' in start) throw new TrustdeskError('INVALID_INPUT', `The start ${start.fault}`);
  const validFrom = start?.iso;
  const end = request.expires === undefined ? undefined : readExpiry(request.expires, startOf(context, { validFrom }));
  if (end && 'fault' in end) throw new TrustdeskError('INVALID_INPUT', `The expiry ${end.fault}`);
  return { validFrom, expires: end?.iso };
}

function warningsOf({ name }: Actor, { asTao, expires }: IssuingRight, terms: IssueTerms): string[] {
  const outlasts = expires && terms.expires && Date.parse(terms.expires) > Date.parse(expires);
  return [
    ...(asTao
      ? [`${name} issues this as a TAO. Verifiers warn of that, unless it accredits itself as an issuer.`]
      : []),
    ...(outlasts
      ? [`It expires after the accreditation that it cites, and stops verifying with that on ${expires.slice(0, 10)}.`]
      : []),
  ];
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

function missingList({ network }: Context, { name }: Actor, status: StatusChoice): ListSetup['warnings'] {
  const lack = `${name} has no status list with a proxy on ${network.name}`;
  if (status === 'auto')
    return [`${lack}, so what it issues now can never be revoked. Set up a proxy first if that matters.`];
  if (status === 'none') return ['Without a status entry, it can never be revoked.'];
  throw new TrustdeskError('STATUS_LIST_NEEDED', `${lack}.`);
}

/** Decides everything about `count` credentials but their holders. It signs and stores nothing. */
export async function planIssuing(
  context: Context,
  request: IssueRequest,
  count: number,
  task?: Task,
): Promise<IssuingPlan> {
  const period = readPeriod(context, request);
  const { authority, right, schema } = await readKind(context, request, task);
  const { actor: issuer, identity } = authority;
  await keyIdFor(context, identity, 'assertionMethod');
  const setup = request.status === 'none' ? undefined : await listSetupFor(context, issuer, count);
  const { types, schemaId, attributeId } = right;
  const terms: IssueTerms = { batch: randomUUID(), issuer: issuer.did, types, schemaId, attributeId, ...period };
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
    setupSteps: setup?.steps ?? [],
    warnings: [
      ...warningsOf(issuer, right, terms),
      ...(setup?.warnings ?? missingList(context, issuer, request.status)),
    ],
    check(holder) {
      if (terms.status && request.status === 'auto' && mindsEntries(schema, draft(holder)))
        terms.status.purposes = ['revocation'];
      return [...controlCharacterFaults(holder.claims), ...faultsAgainst(schema, fields, draft(holder))];
    },
  };
}

export const newCredentialId = (): string => `urn:uuid:${randomUUID()}`;
