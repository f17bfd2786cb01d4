import type { systemApi } from '@shared/api/system';
import type { Handlers } from '../handlers';
import { productVersion } from '../installation';

export const handlers: Handlers<typeof systemApi> = {
  'system.info': ({ home, network }) => ({ version: productVersion(), home, network }),
};
