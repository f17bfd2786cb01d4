import type { AppEvent } from '@shared/events';
import { onScopeDispose } from 'vue';
import { bridge } from '../bridge/index';

const listeners = new Set<(event: AppEvent) => void>();
bridge.subscribe((event) => listeners.forEach((listener) => listener(event)));

/** Listens for as long as the calling component or store lives. */
export function onAppEvent<Type extends AppEvent['type']>(
  type: Type,
  listener: (event: Extract<AppEvent, { type: Type }>) => void,
): void {
  const filtered = (event: AppEvent) => {
    if (event.type === type) listener(event as Extract<AppEvent, { type: Type }>);
  };
  listeners.add(filtered);
  onScopeDispose(() => listeners.delete(filtered));
}
