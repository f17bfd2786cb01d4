import { z } from 'zod';
import { Grant, ListedDid, type ListedIssuer } from '../gateway/listed-issuer';
import type { KeptPresentation, LoginAttempt } from '../gateway/login-attempt';
import { ServiceId, WebUrl, type KnownService, type Service } from '../gateway/service';
import type { Page } from '../registry';
import { NoInput, operation, Paging } from './operation';

export interface RunningGateway {
  url: string;
  startedAt: string;
  /** The identity that it issues as. */
  identity?: string;
  /** What the operator should know or add. */
  notices: string[];
}

export interface GatewayStatus {
  /** The gateway that this console started. */
  running?: RunningGateway;
  /** Where its state is, without any password. */
  database: string;
  configFile?: string;
  /** The gateway elsewhere that the console manages instead. Its token is asked for again after a restart. */
  remote?: { url: string; needsToken: boolean };
}

export interface ImportResult {
  added: number;
  replaced: number;
  unchanged: number;
  /** Already listed with other permissions, and left as they were. */
  kept: string[];
  /** Not copied: the list does not tell which scope granted which permission, so none could be taken back. */
  leftOut?: string[];
}

const SaveMode = z.enum(['create', 'replace']);

export const gatewayApi = {
  'gateway.status': operation('read', NoInput).returns<GatewayStatus>(),
  'gateway.start': operation('write', {
    as: z.string().max(2048).optional(),
    port: z.int().min(0).max(65_535).optional(),
  }).returns<RunningGateway>(),
  'gateway.stop': operation('write', NoInput).returns<null>(),

  'gateway.connect': operation('write', {
    url: WebUrl,
    token: z
      .string()
      .trim()
      .regex(/^[!-~]{1,4096}$/, 'give the admin token, without spaces'),
  }).returns<null>(),
  'gateway.disconnect': operation('write', NoInput).returns<null>(),

  'gateway.services': operation('read', NoInput).returns<KnownService[]>(),
  'gateway.saveService': operation('write', { service: z.unknown(), mode: SaveMode }).returns<Service>(),
  'gateway.removeService': operation('write', { id: ServiceId }).returns<null>(),

  'gateway.issuers': operation('read', { search: z.string().max(768).optional(), ...Paging }).returns<
    Page<ListedIssuer>
  >(),
  'gateway.saveIssuer': operation('write', { issuer: z.unknown(), mode: SaveMode }).returns<ListedIssuer>(),
  'gateway.removeIssuer': operation('write', { did: ListedDid }).returns<null>(),
  'gateway.removeGrant': operation('write', { did: ListedDid, ...Grant.shape }).returns<ListedIssuer>(),
  'gateway.importIssuers': operation('write', {
    url: WebUrl,
    replace: z.boolean().default(false),
  }).returns<ImportResult>(),

  'gateway.logins': operation('read', { refusedOnly: z.boolean().default(false), ...Paging }).returns<
    Page<LoginAttempt>
  >(),
  'gateway.presentation': operation('read', { id: z.uuid() }).returns<KeptPresentation>(),
  'gateway.forgetPresentation': operation('write', { id: z.uuid() }).returns<null>(),
};

/** The operations that run wherever the managed gateway is. */
export type ManagementMethod = Exclude<
  keyof typeof gatewayApi,
  `gateway.${'status' | 'start' | 'stop' | 'connect' | 'disconnect'}`
>;
