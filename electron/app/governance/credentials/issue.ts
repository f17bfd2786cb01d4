import { resolveParty } from '@app/signing/identities/resolve-party';
import { assertNoneUnfinished, type JobMark } from '@app/signing/jobs/earlier-jobs';
import { propose } from '@app/signing/jobs/propose';
import { actionStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { chunksOf } from '@app/workspace/map-few';
import type { ActionStep } from '@app/workspace/steps';
import type { IssueProposal } from '@shared/api/credentials';
import type { PartyInput } from '@shared/api/identities';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { Change } from '@shared/review';
import { plural } from '@shared/text';
import type { JsonObject } from '@trust/records';
import { sha256 } from '@trust/sha256';
import { credentialStore, isoNow } from '../status/register';
import { readClaimsFile } from './claims/read-claims';
import { applyValues, extraField, retype } from './claims/typed-values';
import type { Period } from './period';
import { newCredentialId, planIssuing, type IssueRequest, type IssuingPlan } from './plan-issuing';
import { nameOfHolder, type Holder } from './sign-credentials';

/** Few enough that progress shows and a cancel is felt, and enough that a step's own cost does not. */
const HOLDERS_PER_STEP = 100;
const MAX_SHOWN_LENGTH = 300;
const HOLDERS_SHOWN = 20;

const labelOf = (holder: Holder): string => nameOfHolder(holder) ?? holder.did;

function signingSteps({ issuer, terms }: IssuingPlan, holders: readonly Holder[]): ActionStep[] {
  return chunksOf(holders, HOLDERS_PER_STEP).map((part) =>
    actionStep('credentials.sign', { terms, holders: part }, { signer: issuer }),
  );
}

function shown(value: unknown): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length > MAX_SHOWN_LENGTH
    ? `${text.slice(0, MAX_SHOWN_LENGTH)}… (${plural(text.length, 'character')})`
    : text;
}

function changesOf({ terms }: IssuingPlan, holders: readonly Holder[]): Change[] {
  const [only] = holders.length === 1 ? holders : [];
  const contents = only
    ? [
        ['Holder', only.did] as const,
        ...Object.entries(only.claims).map(([name, value]) => [name, shown(value)] as const),
      ]
    : holders.slice(0, HOLDERS_SHOWN).map((holder) => [labelOf(holder), shown(holder.claims)] as const);
  const unshown = holders.length - HOLDERS_SHOWN;
  const isInRows = (name: keyof Period): boolean => holders.some((holder) => holder[name]);
  const dateOf = (name: keyof Period, usual: string): string =>
    (!only && isInRows(name) ? 'As its row says, else: ' : '') + (only?.[name] ?? terms[name] ?? usual);
  return [
    ...contents.map(([subject, after]) => ({ subject, after })),
    ...(unshown > 0 ? [{ subject: 'Further holders', after: String(unshown) }] : []),
    ...(terms.validFrom || isInRows('validFrom') ? [{ subject: 'Valid from', after: dateOf('validFrom', 'Now') }] : []),
    { subject: 'Expires', after: dateOf('expires', 'Never') },
    { subject: 'Status entries', after: terms.status?.purposes.join(' and ') ?? 'None' },
  ];
}

function repeatWarnings(context: Context, { terms }: IssuingPlan, holders: readonly Holder[]): string[] {
  const dids = holders.map(({ did }) => did);
  const types = terms.types.join(' ');
  const held = credentialStore(context).countHolders(terms.issuer, types, dids, isoNow(context));
  const repeated = dids.length - new Set(dids).size;
  const who = holders.length === 1 ? 'The holder has' : plural(held, 'holder has', 'holders have');
  return [
    ...(held > 0 ? [`${who} a ${types} from this issuer already, which stays in force.`] : []),
    ...(repeated > 0 ? [`${plural(repeated, 'row names', 'rows name')} a holder who is in an earlier row too.`] : []),
  ];
}

export function outlivingWarning({ terms, accreditedUntil }: IssuingPlan, holders: readonly Holder[]): string[] {
  if (!accreditedUntil) return [];
  const { length } = holders.filter(
    ({ expires = terms.expires }) => expires && Date.parse(expires) > Date.parse(accreditedUntil),
  );
  const which = holders.length === 1 ? 'It expires' : plural(length, 'row expires', 'rows expire');
  const [cites, stops] = length === 1 ? ['it cites', 'stops'] : ['they cite', 'stop'];
  const day = accreditedUntil.slice(0, 10);
  return length > 0
    ? [`${which} after the accreditation that ${cites}, and ${stops} verifying with that on ${day}.`]
    : [];
}

function digestOf({ terms: { batch: _batch, status, ...terms } }: IssuingPlan, holders: readonly Holder[]): string {
  const contents = [terms, status?.purposes, holders.map(({ id: _id, ...holder }) => holder)];
  return sha256(JSON.stringify(contents));
}

export function issuingProposal(
  context: Context,
  plan: IssuingPlan,
  holders: readonly Holder[],
  warnings: readonly string[] = [],
): Proposal {
  const { issuer, terms } = plan;
  const type = terms.types.join(' + ');
  const [only] = holders.length === 1 ? holders : [];
  const what = only ? `a ${type} credential` : plural(holders.length, `${type} credential`);
  return {
    title: `Issue ${what}`,
    // Jobs and the journal keep this, so it names the holder as the workspace does, and quotes no claim.
    summary: `${issuer.name} issues ${what}${only ? ` to ${only.name ?? only.did}` : ''}.`,
    steps: [...plan.setupSteps, ...signingSteps(plan, holders)],
    changes: changesOf(plan, holders),
    warnings: [
      ...plan.warnings,
      ...outlivingWarning(plan, holders),
      ...warnings,
      ...repeatWarnings(context, plan, holders),
    ],
  };
}

export function proposeIssuing(
  context: Context,
  plan: IssuingPlan,
  holders: readonly Holder[],
  warnings?: readonly string[],
): IssueProposal {
  const { issuer, terms } = plan;
  const mark: JobMark = { operation: 'issue', as: issuer.did, digest: digestOf(plan, holders) };
  assertNoneUnfinished(context, mark);
  const result = { ...mark, batch: terms.batch, count: holders.length };
  const review = propose(context, { ...issuingProposal(context, plan, holders, warnings), result });
  return { review, batch: terms.batch };
}

/** Claims that the schema does not know may be meant, or may be a misspelt name. */
export function unknownClaimsWarning({ fields }: IssuingPlan, names: readonly string[]): string[] {
  const unknown = names.filter((name) => !fields.some((field) => field.name === name || field.path[0] === name));
  if (fields.length === 0 || unknown.length === 0) return [];
  return [`The schema does not describe ${unknown.slice(0, 10).join(', ')}. They are signed as they are.`];
}

/** Lays the typed values over the claims, and refuses what would not fit the schema. */
export function checkedHolder(
  plan: IssuingPlan,
  who: Omit<Holder, 'claims'>,
  written: JsonObject,
  fields: [string, string][],
): Holder {
  const fieldNamed = (wanted: string) => plan.fields.find((field) => field.name === wanted) ?? extraField(wanted);
  const typed = fields.map(([field, text]) => [fieldNamed(field), text] as const);
  const faults = applyValues(written, typed);
  const { id, ...claims } = written as Holder['claims'];
  if (id && id !== who.did) faults.push('id names another holder than the one that the credential is for.');
  const holder: Holder = { ...who, claims };
  const period = plan.periodOf(holder);
  if (Array.isArray(period)) faults.push(...period);
  else Object.assign(holder, period);
  // A file may have "7" or "25.06.2024" where the schema wants a number or a date.
  if (faults.length === 0 && plan.check(holder).length > 0) faults.push(...retype(claims, plan.fields));
  if (faults.length === 0) faults.push(...plan.check(holder));
  if (faults.length > 0)
    throw new TrustdeskError('CLAIMS_INVALID', ['The claims cannot be used.', ...faults].join('\n'));
  return holder;
}

export async function proposeCredential(
  context: Context,
  request: IssueRequest & { to: PartyInput; claims?: string | FileHandle; fields: [string, string][] },
  task: Task,
): Promise<IssueProposal> {
  const { did, name } = await resolveParty(context, request.to);
  const { claims, period, leftOut } = await readClaimsFile(context, request.claims);
  const { validFrom = period.validFrom, expires = period.expires } = request;
  const plan = await planIssuing(context, { ...request, validFrom, expires }, 1, task);
  const holder = checkedHolder(plan, { id: newCredentialId(), did, name }, claims, request.fields);
  return proposeIssuing(
    context,
    plan,
    [holder],
    [
      ...unknownClaimsWarning(plan, Object.keys(holder.claims)),
      ...(leftOut.length > 0
        ? [`Only claims and dates are taken over, and not ${leftOut.slice(0, 10).join(', ')}.`]
        : []),
    ],
  );
}
