import { expect, it } from 'vitest';
import type { Requirement } from '@shared/policy';
import { faultsOf, policyDraft, policyOf } from '@renderer/places/verify/policies/draft';

function typed(requirement: Requirement, text: string) {
  const draft = policyDraft({ version: 1, name: 'test', rules: [{ types: ['*'], require: [requirement] }] });
  draft.rules[0]!.require[0]!.text = text;
  return policyOf(draft);
}

it('splits issuers that are pasted with bare commas', () => {
  const { rules } = typed({ kind: 'pinned-issuers', issuers: [] }, 'did:a:1,did:a:2; https://a.test/x,y\ndid:a:3,');
  expect(rules[0]?.require).toMatchObject([{ issuers: ['did:a:1', 'did:a:2', 'https://a.test/x,y', 'did:a:3'] }]);
});

it('refuses two addresses where one belongs', () => {
  const policy = typed({ kind: 'compliance-issuer', url: '' }, 'https://a.test/x\nhttps://b.test/y');
  expect(faultsOf(policy).get('rules.0.require.0')).toBe('Give one address.');
});
