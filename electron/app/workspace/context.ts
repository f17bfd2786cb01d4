import path from 'node:path';
import type { z } from 'zod';
import type { Operation, ResultOf } from '@shared/api/operation';
import type { AppEvent } from '@shared/events';
import type { NetworkProfile } from '@shared/network';
import type { Progress } from '@shared/progress';
import type { Ports } from './ports';

export interface Surroundings {
  /** The folder that holds all data. */
  home: string;
  env: Readonly<Record<string, string | undefined>>;
  now(): Date;
  emit(event: AppEvent): void;
  ports: Ports;
}

type Cleanup = () => void | Promise<void>;

/** What every use case is given: one workspace, on one network. */
export interface Context extends Surroundings {
  network: NetworkProfile;
  /** The folder of this network's data. */
  dataFolder: string;
  onClose(cleanup: Cleanup): void;
  close(): Promise<void>;
}

export const dataFolderOf = (home: string, networkId: string): string => path.join(home, 'networks', networkId);

export function createContext(surroundings: Surroundings, network: NetworkProfile): Context {
  const cleanups: Cleanup[] = [];
  return {
    ...surroundings,
    network,
    dataFolder: dataFolderOf(surroundings.home, network.id),
    onClose: (cleanup) => void cleanups.push(cleanup),
    async close() {
      for (let cleanup = cleanups.pop(); cleanup; cleanup = cleanups.pop()) await cleanup();
    },
  };
}

/** Declares something that is made on first use and then shared within one context: a database, a client, a cache. */
export const service = <T extends object>(create: (context: Context) => T) => perObject(create);

/** Remembers what was computed from an object for as long as that object lives. */
export function perObject<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => known.get(key) ?? (known.set(key, compute(key)).get(key) as Value);
}

/** What long work is given, so that it can report and be cancelled. */
export interface Task {
  signal: AbortSignal;
  progress(progress: Progress): void;
}

export function unwatchedTask(): Task {
  return { signal: new AbortController().signal, progress: () => undefined };
}

/** The reason for an abort that nobody asked for. A job that it cuts short resumes at the next start. */
export const CLOSING = new DOMException('Trustdesk is closing.', 'AbortError');

type Handler<Input, Result> = (context: Context, input: Input, task: Task) => Result | Promise<Result>;

/** Where an operation answers `null`, its handler returns nothing. */
export type Handlers<Area extends Record<string, Operation>> = {
  [M in keyof Area]: [ResultOf<Area[M]>] extends [null]
    ? Handler<z.output<Area[M]['input']>, void>
    : Handler<z.output<Area[M]['input']>, ResultOf<Area[M]>>;
};
