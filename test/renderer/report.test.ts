import { findField } from '@renderer/places/verify/fields';
import { decidingPart, signedAndTrusted } from '@renderer/places/verify/reading';
import { FINDINGS, type FindingCode } from '@shared/findings';
import { replyFor } from '@shared/reply';
import { verdictOf, type Check, type CheckId, type CheckStatus, type Report } from '@shared/report';
import { failuresFirst } from '@shared/report-parts';
import { describe, expect, it } from 'vitest';

const PERSONAL = 'PERSONAL-DATA';

const check = (id: CheckId, status: CheckStatus, code?: FindingCode): Check => ({
  id,
  status,
  code,
  message: PERSONAL,
  field: PERSONAL,
});

function reportOf(checks: Check[], credentials: Report[] = []): Report {
  return {
    verdict: verdictOf(checks),
    format: credentials.length > 0 ? 'jwt_vp' : 'jwt_vc',
    ...{ source: PERSONAL, issuer: PERSONAL, subject: PERSONAL, id: PERSONAL, summary: PERSONAL, policy: PERSONAL },
    types: [PERSONAL],
    checks,
    warnings: [{ code: 'NO_EXPIRY', message: PERSONAL }],
    credentials,
    chain: [],
    at: '2026-03-01T10:30:00.000Z',
    evidence: [],
    content: { payload: { name: PERSONAL } },
  };
}

const sound = reportOf([check('signature', 'pass'), check('accreditation', 'pass')]);
const revoked = reportOf([check('signature', 'pass'), check('accreditation', 'fail', 'ACCREDITATION_REVOKED')]);
const presentation = reportOf(
  [check('signature', 'pass'), check('nonce', 'skipped'), check('credentials', 'fail', 'ACCREDITATION_REVOKED')],
  [sound, revoked],
);

describe('a reply', () => {
  it('holds nothing from the token, whatever the finding', () => {
    for (const code of Object.keys(FINDINGS) as FindingCode[]) {
      const reply = replyFor(reportOf([], [reportOf([check('claims', 'fail', code)])]));
      expect(reply).toContain(`(${code})`);
      expect(reply).not.toContain(PERSONAL);
    }
  });

  it('says which credential failed, what was not checked, and how old its evidence is', () => {
    const reply = replyFor({ ...presentation, evidence: [{ source: 'mirror', obtainedAt: '2026-02-01T08:00:00Z' }] });
    expect(reply.split('\n\n')).toEqual([
      'We checked the presentation as of 2026-03-01 10:30 UTC. It is not valid.',
      [
        '- The presentation itself is in order.',
        '- Credential 1 is valid.',
        `- Credential 2 is not valid. ${FINDINGS.ACCREDITATION_REVOKED.meaning} (ACCREDITATION_REVOKED) Its signature is good.`,
      ].join('\n'),
      'Not checked: nonce. This rests on a copy of the registry from 2026-02-01 08:00 UTC.',
    ]);
  });
});

describe('reading a report', () => {
  const words = (report: Report) => signedAndTrusted(report).map(({ word }) => word);

  it('opens the credential that failed, with its failures first', () => {
    expect(decidingPart(presentation)).toBe(2);
    expect(failuresFirst(presentation.checks).map(({ status }) => status)).toEqual(['fail', 'skipped', 'pass']);
  });

  it('keeps a good signature apart from trust', () => {
    expect(words(sound)).toEqual(['Well signed', 'Issuer trusted']);
    expect(words(presentation)).toEqual(['Well signed', 'Issuer not trusted']);
  });

  it('says that a signature is damaged, and that an issuer went unchecked', () => {
    expect(words(reportOf([check('signature', 'fail', 'SIGNATURE_MALFORMED')]))[0]).toBe('Signature damaged');
    expect(words({ ...sound, issuerUnchecked: true })[1]).toBe('Issuer not checked');
  });

  it('never calls an issuer trusted on a forgery, or where nothing was checked', () => {
    const forged = reportOf([check('signature', 'fail'), check('accreditation', 'pass')]);
    const unchecked = reportOf([check('signature', 'pass'), check('accreditation', 'skipped')]);
    expect(words(forged)).toEqual(['Badly signed', 'Trust not established']);
    expect(words(reportOf([check('signature', 'pass')], [sound, unchecked]))[1]).toBe('Trust not established');
    expect(words({ ...sound, format: 'jwt_vp' })[1]).toBe('Trust not established');
  });

  it('finds a field in the payload or the header, and no inherited one', () => {
    const content = { header: { alg: 'none' }, payload: { vc: { type: ['A', 'B'] } } };
    expect(findField(content, 'vc.type[1]')).toEqual({ path: 'payload.vc.type.1', value: 'B' });
    expect(findField(content, 'header.alg')).toEqual(findField(content, 'alg'));
    expect(findField(content, 'alg')?.value).toBe('none');
    expect(findField(content, 'vc.constructor')).toBeUndefined();
  });
});
