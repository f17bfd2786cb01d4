import { z } from 'zod';

/**
 * `read` changes nothing but caches; `remember` keeps a choice or a draft of the console's, which no other screen
 * shows; `write` changes the workspace; `sign` uses a private key.
 */
export type Effect = 'read' | 'remember' | 'write' | 'sign';

export interface Operation<Input extends z.ZodType = z.ZodType, Result = unknown> {
  effect: Effect;
  input: Input;
  /** Never set: it carries the result's type. */
  result?: Result;
}

type SchemaOf<Input> = Input extends z.ZodType ? Input : z.ZodObject<Extract<Input, z.ZodRawShape>, z.core.$strict>;

/**
 * Declares one operation: `operation('read', { did: z.string() }).returns<Organisation>()`. Its input is a schema, or
 * the fields of an object that may have no others.
 */
export function operation<Input extends z.ZodType | z.ZodRawShape>(effect: Effect, given: Input) {
  const input = (given instanceof z.ZodType ? given : z.strictObject(given as z.ZodRawShape)) as SchemaOf<Input>;
  return { returns: <Result>(): Operation<SchemaOf<Input>, Result> => ({ effect, input }) };
}

export type ResultOf<O> = O extends Operation<z.ZodType, infer Result> ? Result : never;

export const NoInput = z.strictObject({});

export const Paging = { offset: z.int().min(0).default(0), limit: z.int().min(1).max(1000).default(100) };

export const LongPaging = { ...Paging, limit: z.int().min(1).max(1_000_000).default(100) };

/** A day or a moment. An expiry lasts to the end of its day in UTC, and a past day counts from its start. */
export const DayOrTime = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);

export const Reason = z.string().trim().max(2000).optional();

/** A date as the user spelt it. The use case reads it. */
export const DateText = z.string().trim().min(1).max(60);

/** A file that the user chose, or that is ready to be saved. The renderer never names a path. */
export const FileHandle = z.strictObject({ id: z.uuid(), name: z.string().max(1024) });
export type FileHandle = z.infer<typeof FileHandle>;
