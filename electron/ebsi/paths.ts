import { bareId } from '@trust/records';
import { segment } from './rest';

// Below a registry's own root, the generations have the same paths.

export const issuerPath = (did: string): string => `/issuers/${segment(did)}`;

export const attributePath = (did: string, id: string): string =>
  `${issuerPath(did)}/attributes/${segment(bareId(id))}`;

export const proxyPath = (did: string, id: string): string => `${issuerPath(did)}/proxies/0x${segment(bareId(id))}`;

export const schemaPath = (id: string): string => `/schemas/${segment(id)}`;
