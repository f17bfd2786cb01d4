import { randomBytes, randomInt, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { TrustdeskError } from '@shared/errors/index';
import { CURRENT_VERSIONS, type ApiVersions, type SecondNode } from '@shared/network';
import { writeAtomically, type WriteOptions } from '@store/atomic-write';
import { parseJson } from '@trust/json';

const FORMAT_VERSION = 1;
export const HOST = '127.0.0.1';
// Below the range from which systems number outgoing connections, so that none of those takes our port while we sleep.
const PORTS = { from: 20_000, to: 32_000 };

export interface Settings {
  versions: ApiVersions;
  issuerReplies: 'current' | 'earlier';
  quirks2023: boolean;
  secondNode?: SecondNode;
}

/** What identifies one workspace's sandbox, and is known while it is not running. */
export interface Instance {
  version: number;
  id: string;
  /** Opens the control routes. */
  secret: string;
  port: number;
  settings: Settings;
}

export const baseUrlOf = ({ port }: Pick<Instance, 'port'>): string => `http://${HOST}:${port}`;

/** The folder in which a sandbox lives. */
export class InstanceFolder {
  readonly instanceFile: string;
  readonly ledgerFile: string;
  readonly logFile: string;

  constructor(readonly folder: string) {
    this.instanceFile = path.join(folder, 'instance.json');
    this.ledgerFile = path.join(folder, 'ledger.db');
    this.logFile = path.join(folder, 'daemon.log');
  }

  get hasRun(): boolean {
    return existsSync(this.ledgerFile);
  }

  read(): Instance | undefined {
    if (!existsSync(this.instanceFile)) return undefined;
    const instance = parseJson(readFileSync(this.instanceFile, 'utf8')) as Partial<Instance> | undefined;
    if (typeof instance?.version === 'number' && instance.version > FORMAT_VERSION) {
      throw new TrustdeskError('DATABASE_TOO_NEW', `${this.instanceFile} was written by a newer Trustdesk.`);
    }
    if (!isInstance(instance)) throw new TrustdeskError('SANDBOX_DAMAGED', `${this.instanceFile} is damaged.`);
    return instance;
  }

  /** With `offline` the port is not tried first, as that takes a socket. */
  async readOrCreate({ offline = false } = {}): Promise<Instance> {
    const existing = this.read();
    if (existing) return existing;
    const instance: Instance = {
      version: FORMAT_VERSION,
      id: randomUUID(),
      secret: randomBytes(32).toString('base64url'),
      port: offline ? randomInt(PORTS.from, PORTS.to) : await findFreePort(),
      settings: { versions: CURRENT_VERSIONS, issuerReplies: 'current', quirks2023: false },
    };
    await this.write(instance, { keepExisting: true });
    return this.read() ?? instance;
  }

  async write(instance: Instance, options?: WriteOptions): Promise<void> {
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    await writeAtomically(this.instanceFile, `${JSON.stringify(instance, null, 2)}\n`, options);
  }
}

function isInstance(value: Partial<Instance> | undefined): value is Instance {
  return (
    typeof value?.id === 'string' &&
    typeof value.secret === 'string' &&
    Number.isInteger(value.port) &&
    typeof value.settings?.versions?.authorisation === 'string'
  );
}

export function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = createServer().once('error', () => resolve(false));
    probe.listen(port, HOST, () => probe.close(() => resolve(true)));
  });
}

async function findFreePort(): Promise<number> {
  let port = randomInt(PORTS.from, PORTS.to);
  for (let attempt = 0; attempt < 20 && !(await isPortFree(port)); attempt++) port = randomInt(PORTS.from, PORTS.to);
  return port;
}
