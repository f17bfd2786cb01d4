import { generationOf, type NetworkProfile } from '@shared/network';

const KINDS: Record<NetworkProfile['kind'], string> = {
  sandbox: 'On this computer',
  test: 'EBSI, for testing',
  production: 'Production',
  custom: 'Custom',
};

export function kindOf({ kind, versions }: NetworkProfile): string {
  return KINDS[kind] + (generationOf(versions) === 'older' ? ', older APIs' : '');
}
