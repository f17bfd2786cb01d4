import type { ListHeader } from '@shared/trusted-lists';
import type { ListRecord, SignerPin } from '@store/trusted-lists';
import type { Issue, SignedIssue } from './read-issue';
import { isAmong, signersNamedBy, signersOf } from './store';

/** What the user brings along with an issue. */
export interface Vouching {
  /** They replace whoever was pinned or named before. */
  pins: SignerPin[];
  pivots: Issue[];
}

export interface SignerTrust {
  /** The stored issue of the same list. */
  earlier?: ListRecord;
  /** The list of lists that names its signers. */
  parent?: string;
  /** Who may sign it. Empty if nobody here says. */
  signers: SignerPin[];
  isTrusted: boolean;
}

export const isSameScheme = (a: ListHeader, b: ListHeader): boolean =>
  a.format === b.format && a.type === b.type && a.territory === b.territory;

/** Negative if `a` came first. Some publishers keep one number for every issue, so the date decides between equals. */
export const compareIssues = (a: ListHeader, b: ListHeader): number =>
  a.sequence - b.sequence || a.issuedAt - b.issuedAt;

/** Operators change their names and signers their keys, so either is enough. */
export function earlierIssueOf(issue: Issue, lists: ListRecord[]): ListRecord | undefined {
  const signer = issue.signature === 'pass' ? issue.signer : undefined;
  const alike = lists.filter(({ header }) => isSameScheme(header, issue.header));
  return (
    alike.find(({ header }) => header.operator === issue.header.operator) ??
    alike.find((list) => isAmong([list.signer, ...signersOf(list, lists)], signer))
  );
}

/**
 * Oldest first, each pivot that the signers so far have signed names the next (ETSI TS 119 615, 4.1). One from before
 * the stored issue could bring back a signer who has been dropped since.
 */
function afterPivots(pins: SignerPin[], pivots: Issue[], { header }: Issue, earlier?: ListRecord): SignerPin[] {
  return pivots
    .filter((pivot): pivot is SignedIssue => pivot.signature === 'pass' && pivot.nextSigners.length > 0)
    .filter((pivot) => isSameScheme(pivot.header, header) && compareIssues(pivot.header, header) < 0)
    .filter((pivot) => !earlier || compareIssues(pivot.header, earlier.header) > 0)
    .sort((a, b) => compareIssues(a.header, b.header))
    .reduce((signers, pivot) => (isAmong(signers, pivot.signer) ? pivot.nextSigners : signers), pins);
}

/** Whether anybody here vouches for the signer of an issue. The certificate that it brings counts for nothing. */
export function signerTrustOf(
  issue: Issue,
  lists: ListRecord[],
  { pins, pivots }: Vouching,
  earlier = earlierIssueOf(issue, lists),
): SignerTrust {
  const signed = issue.signature === 'pass' ? issue : undefined;
  if (pins.length > 0 || (earlier && earlier.parent === undefined)) {
    const signers = afterPivots(pins.length > 0 ? pins : (earlier?.pins ?? []), pivots, issue, earlier);
    // A stored pivot need not name its own signer among the next.
    const isStored = pins.length === 0 && earlier?.digest === signed?.digest;
    return {
      earlier,
      signers,
      isTrusted: isAmong(isStored && earlier ? [...signers, earlier.signer] : signers, signed?.signer),
    };
  }
  const { format, territory } = issue.header;
  const isNational = format === 'xml' && issue.pointers.length + issue.nextSigners.length === 0;
  const naming = lists
    .filter(({ name }) => isNational && (!earlier || name === earlier.parent))
    .map((list) => ({ parent: list.name, signers: signersNamedBy(list, territory) }))
    .filter(({ signers }) => signers.length > 0);
  const own = naming.find(({ signers }) => isAmong(signers, signed?.signer));
  return { earlier, ...(own ?? naming[0] ?? { signers: [] }), isTrusted: own !== undefined };
}

export function describeDistrust({ signer }: SignedIssue, { signers, parent }: SignerTrust): string {
  const signed = `The list is well signed by ${signer.subject} (SHA-256 ${signer.fingerprint})`;
  if (signers.length === 0) return `${signed}, whom nobody here vouches for.`;
  return `${signed}, ${parent ? `whom the list of lists ${parent} does not name for it` : 'who is not pinned for it'}.`;
}
