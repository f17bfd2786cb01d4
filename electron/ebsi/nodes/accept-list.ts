import { z } from 'zod';
import { ENVIRONMENTS, type Environment } from '@shared/network';
import { DAY_MS } from '@shared/time';
import { parseJson } from '@trust/json';
import { sha256 } from '@trust/sha256';
import { NODE_PREFIXES, type NodeList } from './environments';
import { primaryKeyOf, publisherKey, refused, requireSigners, type SignedFile } from './signatures';

const MOST_AHEAD_MS = 5 * 60_000;
const LONGEST_LIFE_DAYS = 90;

const Version = z.int().min(1);
const Time = z.iso.datetime({ precision: 0 });

const KeyList = z.strictObject({
  version: Version,
  threshold: z.int().min(2),
  keys: z.array(z.strictObject({ fingerprint: z.string(), publicKey: z.string() })).min(1),
});

const nodesOf = (environment: Environment) =>
  z
    .array(
      z.strictObject({
        url: z
          .string()
          .regex(/^https:\/\/[a-z0-9.-]+$/)
          .startsWith(NODE_PREFIXES[environment]),
        country: z.string().regex(/^[A-Z]{2}$/),
        organisation: z.string().regex(/^(?!\s).{1,200}(?<!\s)$/u),
      }),
    )
    .min(1)
    .optional();

/** Rules 3 and 4. */
const List = z.strictObject({
  version: Version,
  keysVersion: Version,
  issued: Time,
  expires: Time,
  environments: z.strictObject({ pilot: nodesOf('pilot'), preprod: nodesOf('preprod'), prod: nodesOf('prod') }),
});

function read<Shape>({ name, bytes }: SignedFile, schema: z.ZodType<Shape>): Shape {
  const parsed = schema.safeParse(parseJson(Buffer.from(bytes).toString()));
  if (parsed.success) return parsed.data;
  throw refused(`${name} breaks its format at ${parsed.error.issues[0]?.path.join('.') || 'the top'}`);
}

type Edition = NodeList['keys'];

/** Rule 7: a file never goes back, and never changes under its version. */
function editionOf({ name, bytes }: SignedFile, version: number, last: Edition | undefined): Edition {
  const digest = sha256(bytes);
  if (last && version < last.version)
    throw refused(`${name} is version ${version}, and ${last.version} was accepted before`);
  if (last?.version === version && last.digest !== digest)
    throw refused(`${name} has changed, but is still version ${version}`);
  return { version, digest };
}

async function custodiansOf({ keys }: z.output<typeof KeyList>) {
  return Promise.all(
    keys.map(async ({ fingerprint, publicKey }) => {
      const key = await primaryKeyOf(publicKey);
      if (key.getFingerprint() === fingerprint.toLowerCase()) return key;
      throw refused("a custodian's key does not have the fingerprint that stands beside it");
    }),
  );
}

/** Rule 5. */
function checkDates({ issued, expires }: z.output<typeof List>, now: number): void {
  if (Date.parse(issued) > now + MOST_AHEAD_MS) throw refused(`it is dated ${issued}, which is still to come`);
  if (Date.parse(expires) <= now) throw refused(`it expired at ${expires}`);
  if (Date.parse(expires) - Date.parse(issued) > LONGEST_LIFE_DAYS * DAY_MS)
    throw refused(`it lasts over ${LONGEST_LIFE_DAYS} days`);
}

export interface Acceptance {
  now: Date;
  /** The list that was accepted last, even if it has expired. */
  last?: NodeList;
  /** An armoured key that stands in for the built-in one. */
  pinnedKey?: string;
}

/** Gives the list if it passes all seven rules, and throws otherwise. Nothing is parsed before its signatures hold. */
export async function acceptList(
  keysFile: SignedFile,
  listFile: SignedFile,
  { now, last, pinnedKey }: Acceptance,
): Promise<NodeList> {
  const latest = new Date(now.getTime() + MOST_AHEAD_MS);
  await requireSigners(keysFile, [await (pinnedKey ? primaryKeyOf(pinnedKey) : publisherKey())], 1, latest);
  const keyList = read(keysFile, KeyList);
  const keys = editionOf(keysFile, keyList.version, last?.keys);

  await requireSigners(listFile, await custodiansOf(keyList), keyList.threshold, latest);
  const list = read(listFile, List);
  const urls = ENVIRONMENTS.flatMap((environment) => list.environments[environment] ?? []).map(({ url }) => url);
  if (urls.length === 0) throw refused('it names no node');
  if (new Set(urls).size < urls.length) throw refused('it names a node twice');
  checkDates(list, now.getTime());
  if (list.keysVersion > keys.version)
    throw refused(`it needs version ${list.keysVersion} of ${keysFile.name}, which is at ${keys.version}`);
  return { ...editionOf(listFile, list.version, last), expires: list.expires, environments: list.environments, keys };
}
