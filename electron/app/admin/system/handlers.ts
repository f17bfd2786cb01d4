import type { Handlers } from '@app/workspace/handlers';
import { productVersion } from '@app/workspace/installation';
import type { systemApi } from '@shared/api/system';
import { preferences } from './preferences';

export const handlers: Handlers<typeof systemApi> = {
  'system.info': ({ home, network }) => ({ version: productVersion(), home, network }),
  'system.preferences': (context) => preferences(context).read(),
  'system.prefer': (context, changed) => {
    preferences(context).write(changed);
    return null;
  },
};
