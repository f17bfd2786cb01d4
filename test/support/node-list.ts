import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { DAY_MS } from '@shared/time';

export const PREPROD_NODES = [
  { url: 'https://api-preprod.ebsi.one.example', country: 'GR', organisation: 'First Operator' },
  { url: 'https://api-preprod.ebsi.two.example', country: 'PT', organisation: 'Second Operator' },
  { url: 'https://api-preprod.ebsi.three.example', country: 'RO', organisation: 'Third Operator' },
];

export const listTime = (time: number) => new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');

/** Real GnuPG keys for a publisher and custodians, made and used as of `now`. */
export function listSigners(now: Date) {
  const home = mkdtempSync(path.join(os.tmpdir(), 'gpg-'));
  const frame = [
    '--homedir',
    home,
    '--batch',
    '--quiet',
    '--faked-system-time',
    `${Math.floor(now.getTime() / 1000) - 3600}!`,
  ];
  const gpg = (args: string[], input?: Uint8Array) =>
    execFileSync('gpg', [...frame, ...args], { input, stdio: 'pipe' });

  function key(name: string, algorithm = 'nistp256', expires = 'never') {
    gpg(['--passphrase', '', '--quick-generate-key', `${name}@list.example`, algorithm, 'sign', expires]);
    const fingerprint = /^fpr:+(\w+)/m.exec(
      String(gpg(['--with-colons', '--list-keys', `<${name}@list.example>`])),
    )![1]!;
    return {
      fingerprint,
      publicKey: String(gpg(['--armor', '--export', fingerprint])),
      sign: (bytes: Uint8Array, ...options: string[]) =>
        gpg(['--local-user', fingerprint, ...options, '--detach-sign'], bytes),
    };
  }

  const [publisher, first, second] = [key('publisher'), key('first'), key('second')];
  const signed = (name: string, content: object, signers: ReturnType<typeof key>[]) => {
    const bytes = Buffer.from(JSON.stringify(content, null, 2));
    return { name, bytes, signature: Buffer.concat(signers.map((signer) => signer.sign(bytes))) };
  };
  return {
    ...{ publisher, first, second, key, signed },
    keysFile(changes: object = {}, custodians = [first, second], signers = [publisher]) {
      const keys = custodians.map(({ fingerprint, publicKey }) => ({ fingerprint, publicKey }));
      return signed('trusted-keys.json', { version: 1, threshold: 2, keys, ...changes }, signers);
    },
    listFile(changes: object = {}, signers = [first, second]) {
      const term = { issued: listTime(now.getTime() - DAY_MS), expires: listTime(now.getTime() + 30 * DAY_MS) };
      return signed(
        'tnl.json',
        { version: 4, keysVersion: 1, ...term, environments: { preprod: PREPROD_NODES }, ...changes },
        signers,
      );
    },
    remove() {
      execFileSync('gpgconf', ['--homedir', home, '--kill', 'all']);
      rmSync(home, { recursive: true, force: true });
    },
  };
}
