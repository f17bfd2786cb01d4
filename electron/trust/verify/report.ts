import {
  CHECK_TITLES,
  type Check,
  type CheckId,
  type Provenance,
  type Report,
  type TokenFormat,
  type Warning,
} from '@shared/report';
import { isWellSigned, skippedChallenges, WELL_SIGNED } from '@shared/report-parts';
import { plural } from '@shared/text';
import { nameTypes } from '../chain/rules';
import type { CheckContext } from '../checks/context';
import type { Validity } from '../checks/dates';
import { sourcesOf } from '../checks/evidence-client';
import { Findings, shown, withoutRepeats } from '../checks/findings';
import type { Opened } from '../formats/opened';
import { isoOf } from '../time';
import { digestOf } from './digest';
import { explain } from './explain';
import { nameIssuer } from './name-issuer';

export const FORMAT_NAMES: Record<TokenFormat, string> = {
  jwt_vc: 'It is a JWT credential.',
  jwt_vp: 'It is a JWT presentation.',
  'vc+jwt': 'It is a credential of data model 2.0, as a JWT.',
  'vp+jwt': 'It is a presentation of data model 2.0, as a JWT.',
  sd_jwt_vc: 'It is an SD-JWT credential.',
  'vp+sd-jwt': 'It is a presentation of data model 2.0, as an SD-JWT.',
  jws_json: 'It is signed as a JWS in JSON, the form that JAdES seals have.',
  'vc+cose': 'It is a credential of data model 2.0, signed with COSE.',
  'vp+cose': 'It is a presentation of data model 2.0, signed with COSE.',
  mso_mdoc: 'It is an ISO mdoc.',
  wallet_response: "It is a wallet's response.",
  ldp_vc: 'It is a JSON-LD credential.',
  ldp_vp: 'It is a JSON-LD presentation.',
  unknown: '',
};

const ORDER = new Map(Object.keys(CHECK_TITLES).map((id, index) => [id, index]));
const inOrder = (a: Check, b: Check) => (ORDER.get(a.id) ?? 0) - (ORDER.get(b.id) ?? 0);

const bySource = (a: Provenance, b: Provenance) =>
  a.source === b.source ? Number(!a.historical) - Number(!b.historical) : a.source < b.source ? -1 : 1;

type Parts = Partial<Pick<Report, 'credentials' | 'chain'>> & { isIssuerUnchecked?: boolean };

export function reportOf(context: CheckContext, opened: Opened, findings: Findings, parts: Parts = {}): Report {
  const { credentials = [], chain = [], isIssuerUnchecked } = parts;
  const { format = 'unknown', kind } = opened;
  if (kind !== 'other') {
    findings.otherwisePass('format', FORMAT_NAMES[format]);
    findings.otherwisePass('claims', 'The required fields are there, and agree with each other.');
  }

  const checks = withoutRepeats(findings.checks)
    .filter((check, _index, all) => !isOverruled(check, all))
    .sort(inOrder);
  const warnings = withoutRepeats(findings.warnings);
  const { verdict } = findings;
  const { sources, neededHosts } = sourcesOf(context.evidence.used);
  const reason = decidingCheck({ verdict, checks });
  const report: Report = {
    verdict,
    format,
    types: [],
    summary:
      (reason?.message ?? summaryOfValid(context, opened, warnings, credentials, chain.length > 0)) +
      closingRemarks(checks, reason, credentials),
    checks,
    warnings: warnings.sort((a, b) => (a.code < b.code ? -1 : Number(a.code > b.code))),
    credentials,
    chain,
    at: isoOf(context.time),
    evidence: sources.sort(bySource),
  };
  if (reason) Object.assign(report, { code: reason.code }, explain(reason, kind, credentials));
  if (reason?.facts) report.facts = reason.facts;
  describe(report, opened);
  nameIssuer(report);
  if (kind !== 'other') report.policy = context.policy.name;
  if (isIssuerUnchecked || credentials.some(({ issuerUnchecked }) => issuerUnchecked)) report.issuerUnchecked = true;
  if (neededHosts.length > 0) report.neededHosts = neededHosts.sort();
  if (context.options.includeContent && opened.content)
    Object.assign(report, { content: opened.content, digest: digestOf(opened) });
  return report;
}

/** More than one step may speak to these, as a JSON-LD proof has dates of its own. */
const SHARED_IDS: CheckId[] = ['dates', 'key', 'holder', 'status'];

function isOverruled({ id, status }: Check, all: Check[]): boolean {
  return (
    status === 'pass' && SHARED_IDS.includes(id) && all.some((other) => other.id === id && other.code !== undefined)
  );
}

function describe(report: Report, opened: Opened): void {
  let facts: { id?: string; types: string[]; issuedAt?: number; validity: Validity };
  let signer: string | undefined;
  if (opened.kind === 'other') return void (opened.signer && (report.issuer = opened.signer));
  if (opened.kind === 'presentation') [facts, signer] = [opened.presentation, opened.presentation.holder];
  else {
    [facts, signer] = [opened.credential, opened.credential.issuer];
    if (opened.credential.holders[0]) report.subject = opened.credential.holders[0];
    if (opened.disclosures) report.disclosures = opened.disclosures;
  }
  const { id, types, issuedAt, validity } = facts;
  report.types = types;
  if (signer) report.issuer = signer;
  if (id) report.id = id;
  if (issuedAt !== undefined) report.issuedAt = isoOf(issuedAt);
  if (validity.from) report.validFrom = isoOf(validity.from.seconds);
  if (validity.until) report.validUntil = isoOf(validity.until.seconds);
}

/** The check that the summary speaks of. A valid token has none. */
export function decidingCheck({ verdict, checks }: Pick<Report, 'verdict' | 'checks'>): Check | undefined {
  if (verdict === 'valid') return undefined;
  const faults = checks.filter(({ status }) => status === (verdict === 'invalid' ? 'fail' : 'unknown'));
  // On the wrong network every other gap follows from that.
  const first = faults.find(({ code }) => code === 'OTHER_NETWORK') ?? faults[0];
  // The key check says why the signature could not be checked.
  return first?.id === 'signature'
    ? (faults.find(({ id, code }) => id === 'key' && code === first.code) ?? first)
    : first;
}

function summaryOfValid(
  context: CheckContext,
  opened: Opened,
  own: Warning[],
  credentials: Report[],
  hasChain: boolean,
): string {
  const byPolicy = `accepted by the policy "${shown(context.policy.name)}"`;
  const ended = own.concat(...credentials.map(({ warnings }) => warnings)).find(({ code }) => code === 'ENDED_SINCE');
  if (ended) return `The ${opened.kind} is genuine, in date and ${byPolicy}. ${ended.message}`;
  if (opened.kind === 'credential') {
    const trust = hasChain ? 'accredited all the way to the root' : byPolicy;
    return `The credential is genuine and in date, and its issuer is ${trust}.`;
  }
  const isAccredited = credentials.every(({ chain }) => chain.length > 0);
  const [only] = credentials;
  if (!only) return 'The presentation is well signed, but holds no credentials.';
  const held =
    credentials.length === 1
      ? `its credential (${nameTypes(only.types)}) is`
      : `its ${plural(credentials.length, 'credential')} are`;
  return `The presentation is well signed, and ${held} genuine, in date and ${isAccredited ? 'backed by a sound trust chain' : byPolicy}.`;
}

const isUnchecked = ({ checks }: Pick<Report, 'checks'>) =>
  checks.some(({ id, status }) => id === 'signature' && status === 'unknown');

function closingRemarks(checks: Check[], reason: Check | undefined, credentials: Report[]): string {
  let unchecked = '';
  if (reason && isUnchecked({ checks })) unchecked = ' The signature was not checked.';
  else if (reason && credentials.some(isUnchecked)) unchecked = " A credential's signature was not checked.";
  return unchecked + remark(checks, reason);
}

function remark(checks: Check[], reason: Check | undefined): string {
  if (reason?.status === 'fail') {
    const isOnlyUntrusted = reason.code === 'ACCREDITATION_MISSING' || reason.code === 'ISSUER_NOT_TRUSTED';
    return isOnlyUntrusted && isWellSigned(checks) && reason.id !== 'credentials' ? ` ${WELL_SIGNED}` : '';
  }
  const skipped = skippedChallenges(checks);
  if (skipped.length === 0) return '';
  return ` The ${skipped.join(' and the ')} ${skipped.length === 1 ? 'was' : 'were'} not checked.`;
}
