import { z } from 'zod';
import { ACCREDITATION_STATES } from '../endings';
import type {
  Change,
  MirrorStatus,
  Named,
  Organisation,
  OrganisationSummary,
  Page,
  SyncResult,
  TrustNode,
} from '../registry';
import { operation, Paging } from './operation';

export const viewFields = {
  at: z.iso.datetime({ offset: true }).optional(),
  snapshot: z
    .string()
    .regex(/^[0-9a-f]{64}$/)
    .optional(),
};

/** A `latest` of `registry.arrivals`: attributes first seen after it are left out, so that a list keeps still. */
const known = z.int().min(0).optional();

const Did = z.string().min(1).max(2048);
const AttributeId = z.string().max(256);
const SearchText = z.string().max(500);

/** The text is looked for in names, DIDs, types and ids, and in the accreditor's name. */
export const filterFields = {
  text: SearchText.optional(),
  role: z.enum(['RootTAO', 'TAO', 'TI']).optional(),
  state: z.enum(ACCREDITATION_STATES).optional(),
};

const SyncOptions = z.strictObject({ full: z.boolean().optional(), concurrency: z.int().min(1).max(256).optional() });

export const registryApi = {
  /** The mirror's age and size. */
  'registry.status': operation('read', viewFields).returns<MirrorStatus>(),
  /** `full` also asks again for the history of attributes that look unchanged. */
  'registry.sync': operation('write', SyncOptions).returns<SyncResult>(),
  /** Sets a damaged mirror aside, and syncs a new one. */
  'registry.rebuild': operation('write', SyncOptions).returns<SyncResult>(),
  /** Reads one organisation from the network again. */
  'registry.refresh': operation('write', { did: Did }).returns<null>(),

  /** Without `parent`: the roots, then attributes whose parent is unknown. */
  'registry.children': operation('read', { ...viewFields, ...Paging, known, parent: AttributeId.optional() }).returns<
    Page<TrustNode>
  >(),
  /** Every attribute, for a table. */
  'registry.list': operation('read', {
    ...viewFields,
    ...Paging,
    known,
    ...filterFields,
  }).returns<Page<TrustNode>>(),
  /** From the root down to the attribute itself. */
  'registry.path': operation('read', { ...viewFields, attributeId: AttributeId }).returns<TrustNode[]>(),
  /** Where each step of `registry.path` stands among its siblings in `registry.children`, from 0. */
  'registry.places': operation('read', { ...viewFields, known, attributeId: AttributeId }).returns<number[]>(),
  /** How many attributes were first seen after `known`. */
  'registry.arrivals': operation('read', { ...viewFields, known }).returns<{
    latest: number;
    count: number;
  }>(),
  /** Active accreditations that expire soon, soonest first. */
  'registry.expiring': operation('read', {
    ...viewFields,
    ...Paging,
    days: z.int().min(1).max(3650).default(30),
  }).returns<Page<TrustNode>>(),
  /** Over DIDs, names, notes, types and ids. */
  'registry.search': operation('read', { ...viewFields, text: SearchText, limit: Paging.limit }).returns<
    OrganisationSummary[]
  >(),
  'registry.organisation': operation('read', { ...viewFields, did: Did }).returns<Organisation>(),
  'registry.names': operation('read', { ...viewFields, dids: z.array(Did).max(1000) }).returns<Named[]>(),
  /** A local name and note. An empty string removes one; a missing field is left as it is. */
  'registry.annotate': operation('write', {
    snapshot: viewFields.snapshot,
    did: Did,
    name: z.string().max(200).optional(),
    note: z.string().max(10_000).optional(),
  }).returns<null>(),

  /** What the mirror has seen change, newest first. `news`: not made by us, and not yet acknowledged. */
  'registry.changes': operation('read', { ...viewFields, ...Paging, news: z.boolean().optional() }).returns<
    Page<Change>
  >(),
  /** Marks the news, or the critical findings of `audit.alerts`, as read. */
  'registry.acknowledge': operation('write', { what: z.enum(['changes', 'findings']) }).returns<null>(),
  'registry.compare': operation('read', {
    from: z.strictObject(viewFields),
    to: z.strictObject(viewFields),
    text: filterFields.text,
    ...Paging,
  }).returns<Page<Change> & { caveats: string[] }>(),
};
