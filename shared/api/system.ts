import type { NetworkProfile } from '../network';
import { NoInput, operation } from './operation';

export interface SystemInfo {
  version: string;
  home: string;
  network: NetworkProfile;
}

export const systemApi = {
  'system.info': operation('read', NoInput).returns<SystemInfo>(),
};
