import { Buffer } from 'node:buffer';
import type { ListedService, ListSigner } from '@shared/trusted-lists';
import type { ListRecord, SignerPin } from '@store/trusted-lists';
import { comparableName } from '@trust/certificates/certificate';
import { sha256 } from '@trust/sha256';
import { readList } from '@trust/trusted-lists/read-list';

/** One issue of a list, as plain data. Whether its signer counts is not yet known. */
export type Issue = Pick<ListRecord, 'header' | 'kinds' | 'pointers' | 'notices'> & {
  services: [subject: string, ListedService][];
  /** Whom a list of lists names as the signers of its next issue. */
  nextSigners: SignerPin[];
} & ({ signature: 'pass'; signer: ListSigner; digest: string } | { signature: 'fail' | 'unknown'; reason: string });

export type SignedIssue = Extract<Issue, { signature: 'pass' }>;

const pinOf = (base64: string): SignerPin => ({
  fingerprint: sha256(Buffer.from(base64, 'base64')),
});

export async function readIssue({ text, pins }: { text: string; pins: SignerPin[] }): Promise<Issue> {
  const list = await readList(
    text,
    pins.flatMap(({ certificate }) => certificate ?? []),
  );
  const { header, notices, services } = list;
  const content = {
    header,
    notices,
    kinds: [...new Set(services.filter(({ role }) => role === 'issuance').map(({ kind }) => kind))],
    services: services.map((service): [string, ListedService] => [comparableName(service.subject), service]),
    pointers: list.pointers.map((pointer) => ({ ...pointer, signers: pointer.signers.map(pinOf) })),
    nextSigners: list.nextSigners.map(pinOf),
  };
  if (list.signature !== 'pass') return { ...content, signature: list.signature, reason: list.reason };
  const { subject, fingerprint } = list.signer;
  return { ...content, signature: 'pass', signer: { subject, fingerprint }, digest: list.digest };
}
