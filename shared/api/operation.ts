import { z } from 'zod';

/** `read` changes nothing but caches; `write` changes the workspace; `sign` uses a private key. */
export type Effect = 'read' | 'write' | 'sign';

export interface Operation<Input extends z.ZodType = z.ZodType, Result = unknown> {
  effect: Effect;
  input: Input;
  /** Never set: it carries the result's type. */
  result?: Result;
}

/** Declares one operation: `operation('read', z.strictObject({ did: z.string() })).returns<Organisation>()`. */
export function operation<Input extends z.ZodType>(effect: Effect, input: Input) {
  return { returns: <Result>(): Operation<Input, Result> => ({ effect, input }) };
}

export type ResultOf<O> = O extends Operation<z.ZodType, infer Result> ? Result : never;

export const NoInput = z.strictObject({});

/** A file that the user chose, or that is ready to be saved. The renderer never names a path. */
export const FileHandle = z.strictObject({ id: z.uuid(), name: z.string().max(1024) });
export type FileHandle = z.infer<typeof FileHandle>;
