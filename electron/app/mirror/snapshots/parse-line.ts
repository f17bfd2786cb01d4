import { z } from 'zod';
import { readDidDocument } from '@ebsi/replies';
import { EVENT_KINDS, type LedgerCursor, type LedgerEvent } from '@shared/ledger-events';
import type { Fact, RecordKind } from '@store/mirror/records';
import { isObject, parseJson, refuseDeepNesting } from '@trust/json';
import { Count } from './format';

/** Milliseconds since 1970, up to the year 9999. */
const Time = z.int().min(0).max(253_402_300_799_999);

const Attribute = z.object({
  hash: z.string(),
  body: z.string(),
  issuerType: z.enum(['RootTAO', 'TAO', 'TI', 'Revoked']),
  tao: z.string(),
  rootTao: z.string(),
  parentAttributeId: z.string().optional(),
});
const Reason = z.object({ reason: z.string() });
const AnyObject = z.custom<object>((value) => typeof value === 'object' && !Array.isArray(value));

const VALUES: Record<RecordKind, z.ZodType> = {
  did: AnyObject,
  'did-at': AnyObject,
  issuer: z.object({}),
  attribute: Attribute,
  history: z.object({ earlier: z.array(Attribute), latest: z.string() }),
  rewrite: z.object({ detail: z.string() }),
  alias: z.object({ attributeId: z.string() }),
  proxy: z.object({
    prefix: z.string(),
    testSuffix: z.string(),
    headerNames: z.array(z.string()),
    secrets: z.array(z.string()),
  }),
  'proxy-failure': Reason,
  'status-list': z.string(),
  schema: AnyObject,
  policies: z.array(z.string()),
  timestamp: z.object({ at: z.iso.datetime({ offset: true }) }),
  gap: Reason.extend({ isMissing: z.literal(true).optional() }),
};

const Cursor = z.object({
  block: Count,
  hash: z.string(),
  time: Time,
  genesis: z.string(),
  contracts: z.partialRecord(z.enum(EVENT_KINDS), z.string()),
  callsFrom: Count.optional(),
});

const isPlainValue = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);

const Event = z.object({
  block: Count,
  position: Count,
  time: Time,
  transaction: z.string().regex(/^0x[0-9a-f]{64}$/),
  sender: z.string().regex(/^0x[0-9a-f]{40}$/),
  kind: z.enum(EVENT_KINDS),
  did: z.string(),
  item: z.string(),
  name: z.string().regex(/^\w+$/),
  args: z.custom<LedgerEvent['args']>((args) => isObject(args) && Object.values(args).every(isPlainValue)),
});

const Line = z.compile(
  z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('sync'), startedAt: Time, finishedAt: Time.nullable() }),
    z.object({ kind: z.literal('ledger'), value: Cursor }),
    z.object({ kind: z.literal('event'), value: Event }),
    z.object({
      kind: z.enum(Object.keys(VALUES) as RecordKind[]),
      did: z.string(),
      item: z.string(),
      since: Time,
      lastSeen: Time,
      value: z.unknown(),
    }),
  ]),
);

export type Line =
  | { kind: 'sync'; startedAt: number; finishedAt: number | null }
  | { kind: 'ledger'; value: LedgerCursor }
  | { kind: 'event'; value: LedgerEvent }
  | (Fact & { since: number; lastSeen: number });

/** Undefined for anything that is not a line of this format. */
export function parseLine(text: string): Line | undefined {
  try {
    const line = Line.parse(parseJson(text));
    if (line.kind === 'sync' || line.kind === 'ledger' || line.kind === 'event' || line.value === null)
      return line as Line;
    if (line.kind === 'timestamp' && !/^0x([0-9a-f]{2})+$/.test(line.item)) return undefined;
    refuseDeepNesting(line.value, 'A record');
    if ((line.kind === 'did' || line.kind === 'did-at') && !readDidDocument(line.value, line.did)) return undefined;
    line.value = VALUES[line.kind].parse(line.value);
    return line as Line;
  } catch {
    return undefined;
  }
}
