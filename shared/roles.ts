import type { InvitedRole } from './chain';

const SPELLINGS = new Map<string, InvitedRole>([
  ['root', 'root'],
  ['roottao', 'root'],
  ['rtao', 'root'],
  ['tao', 'tao'],
  ['ti', 'ti'],
  ['issuer', 'ti'],
  ['trustedissuer', 'ti'],
  ['onboard', 'onboard'],
  ['onboarding', 'onboard'],
]);

/** A role as people write it: `TI`, `Trusted Issuer`, `RootTAO`, `root-tao`. */
export function readRole(text: string): InvitedRole | undefined {
  return SPELLINGS.get(
    text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s_-]/g, ''),
  );
}
