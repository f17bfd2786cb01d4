import { z } from 'zod';
import type { Review } from '../review';
import { IdentityName } from './identities';
import { operation } from './operation';

export interface ProxyTest {
  url: string;
  at: string;
  passed: boolean;
  /** In order, up to the first that failed. */
  steps: { title: string; passed: boolean; message: string }[];
  /** What to do about the failure. */
  remedy?: string;
}

export interface Proxy {
  proxyId: string;
  prefix: string;
  testSuffix: string;
  headerNames: string[];
  lastTest?: ProxyTest;
}

export interface Proxies {
  items: Proxy[];
  /** The registry did not answer, so these are as they were last seen. */
  offline: boolean;
  /** Where the sandbox would host this issuer's status lists. */
  sandboxPrefix?: string;
}

const Address = z.string().trim().min(1).max(2048);
/** Its id, or the start of it. */
const ProxyId = z.string().trim().min(6).max(66);
const settings = {
  prefix: Address.optional(),
  /** By default, a status list of this workspace at that address. */
  testSuffix: Address.optional(),
  /** Each as `Name: value`. */
  headers: z.array(z.string().max(4096)).max(2).optional(),
};

export const proxiesApi = {
  'proxies.list': operation('read', { as: IdentityName }).returns<Proxies>(),
  /** An address as the registry would test it; with `proxyId` alone, a registered proxy, through the registry. */
  'proxies.test': operation('write', {
    as: IdentityName,
    proxyId: ProxyId.optional(),
    ...settings,
  }).returns<ProxyTest>(),
  'proxies.add': operation('read', { as: IdentityName, ...settings }).returns<Review>(),
  /** What is left out stays as it is. */
  'proxies.update': operation('read', { as: IdentityName, proxyId: ProxyId, ...settings }).returns<Review>(),
  'proxies.remove': operation('read', { as: IdentityName, proxyId: ProxyId }).returns<Review>(),
};
