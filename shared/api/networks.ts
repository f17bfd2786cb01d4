import { z } from 'zod';
import { SERVICE_NAMES, type NetworkProfile, type Service } from '../network';
import { PartyInput } from './identities';
import { NoInput, operation, type FileHandle } from './operation';

export interface ListedNetwork extends NetworkProfile {
  /** Added by the user, and so removable. */
  added: boolean;
  /** The default of every command, and of the console's next start. */
  selected: boolean;
  /** The one that this command or console is working on. */
  inUse: boolean;
  /** How many identities of the user's own are kept for it. */
  identities: number;
}

export interface NetworkPins {
  chainId?: number;
  /** Each registry that Trustdesk can write to. */
  contracts: { service: Service; registry: string; address?: string }[];
  roots: string[];
}

export interface ConnectionCheck {
  subject: string;
  /** Set where the check is not of the network itself. */
  area?: 'clock';
  /** A `warning` leaves verifying, syncing and auditing possible. */
  status: 'pass' | 'warning' | 'fail';
  message: string;
  remedy?: string;
  milliseconds?: number;
}

export interface ConnectionReport {
  network: string;
  baseUrl: string;
  canRead: boolean;
  canWrite: boolean;
  summary: string;
  checks: ConnectionCheck[];
}

const Selector = z.string().min(1).max(2000);
const ServiceName = z.enum(SERVICE_NAMES);

export const networksApi = {
  'networks.list': operation('read', NoInput).returns<ListedNetwork[]>(),
  /** Versions that are not given are detected, unless a generation is. */
  'networks.add': operation('write', {
    name: z.string().max(200),
    baseUrl: Selector,
    generation: z.enum(['core', 'current', 'older']).optional(),
    versions: z.partialRecord(ServiceName, z.string().max(10)).default({}),
    production: z.boolean().default(false),
  }).returns<NetworkProfile>(),
  /** Forgets the name. The network's identities, journal and mirror stay, and return with its base URL. */
  'networks.remove': operation('write', { name: Selector }).returns<null>(),
  'networks.select': operation('write', { network: Selector }).returns<NetworkProfile>(),
  'networks.test': operation('read', { network: Selector.optional() }).returns<ConnectionReport>(),
  /** Saves one node's replies about these DIDs, or about the first issuers that it lists. */
  'networks.record': operation('read', {
    network: Selector.optional(),
    dids: z.array(z.string().startsWith('did:').max(200)).max(20).default([]),
  }).returns<{ file: FileHandle; node: string; replies: number; unanswered: number }>(),
  'networks.pins': operation('read', NoInput).returns<NetworkPins>(),
  'networks.pin': operation('write', {
    /** Done first: the chain id, the contracts and the nonces seen so far are all unknown again. */
    forget: z.boolean().default(false),
    chainId: z.int().positive().optional(),
    contracts: z.partialRecord(ServiceName, z.string().max(100)).default({}),
  }).returns<NetworkPins>(),
  'networks.pinRoot': operation('write', {
    root: PartyInput,
    pinned: z.boolean().default(true),
  }).returns<NetworkPins>(),
};
