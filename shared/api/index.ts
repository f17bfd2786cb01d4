import type { z } from 'zod';
import { approvalsApi } from './approvals';
import { auditApi } from './audit';
import { backupApi } from './backup';
import { campaignsApi } from './campaigns';
import { casesApi } from './cases';
import { chainApi } from './chain';
import { credentialsApi } from './credentials';
import { demoApi } from './demo';
import { didsApi } from './dids';
import { directoryApi } from './directory';
import { endingsApi } from './endings';
import { gatewayApi } from './gateway';
import { handoverApi } from './handover';
import { identitiesApi } from './identities';
import { issuanceApi } from './issuance';
import { jobsApi } from './jobs';
import { networksApi } from './networks';
import { officeApi } from './office';
import type { ResultOf } from './operation';
import { policiesApi } from './policies';
import { proxiesApi } from './proxies';
import { registryApi } from './registry';
import { schemasApi } from './schemas';
import { systemApi } from './system';
import { ticketsApi } from './tickets';
import { timestampsApi } from './timestamps';
import { tokensApi } from './tokens';
import { trustListsApi } from './trust-lists';
import { verifyApi } from './verify';

/** Every operation, named `<area>.<verb>`. `electron/wiring/dispatch.ts` lists the handlers of each area. */
export const api = {
  ...systemApi,
  ...verifyApi,
  ...demoApi,
  ...ticketsApi,
  ...policiesApi,
  ...trustListsApi,
  ...identitiesApi,
  ...tokensApi,
  ...backupApi,
  ...credentialsApi,
  ...proxiesApi,
  ...schemasApi,
  ...chainApi,
  ...endingsApi,
  ...directoryApi,
  ...campaignsApi,
  ...jobsApi,
  ...approvalsApi,
  ...officeApi,
  ...networksApi,
  ...didsApi,
  ...handoverApi,
  ...registryApi,
  ...auditApi,
  ...timestampsApi,
  ...casesApi,
  ...gatewayApi,
  ...issuanceApi,
};

export type Api = typeof api;
export type Method = keyof Api;
export type Input<M extends Method> = z.input<Api[M]['input']>;
export type Result<M extends Method> = ResultOf<Api[M]>;
