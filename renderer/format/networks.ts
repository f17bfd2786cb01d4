import { generationOf, type Generation, type NetworkProfile } from '@shared/network';

const KINDS: Record<NetworkProfile['kind'], string> = {
  sandbox: 'On this computer',
  test: 'EBSI, for testing',
  production: 'Production',
  custom: 'Custom',
};

const APIS: Record<Generation, string> = { core: ', Core', current: '', older: ', older APIs' };

export function kindOf({ kind, versions, replacedBy }: NetworkProfile): string {
  return replacedBy ? 'No longer offered' : KINDS[kind] + APIS[generationOf(versions)];
}
