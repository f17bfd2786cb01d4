import path from 'node:path';
import { z } from 'zod';
import { sha256 } from '@trust/sha256';
import { parseRecord, readIfPresent, replaceFile } from '../key-files';

/** Enough to know a PIN again, and too few to work it out from. */
const MARK_DIGITS = 4;
const Marks = z.object({ marks: z.array(z.string()) });

/**
 * The PINs from a file or a variable that one token has refused. They are noted on disk, because a script or a
 * restarting service would otherwise offer one again until the token locks.
 */
export class RefusedPins {
  readonly file: string;

  constructor(
    folder: string,
    private readonly token: string,
  ) {
    this.file = path.join(folder, `${sha256(token).slice(0, 16)}.json`);
  }

  async has(pin: string): Promise<boolean> {
    return (await this.#marks()).includes(this.#markOf(pin));
  }

  async add(pin: string): Promise<void> {
    const marks = [...(await this.#marks()), this.#markOf(pin)];
    await replaceFile(this.file, JSON.stringify({ format: 'trustdesk-refused-pins', version: 1, marks }));
  }

  #markOf(pin: string): string {
    return sha256(`${this.token}\n${pin}`).slice(0, MARK_DIGITS);
  }

  async #marks(): Promise<string[]> {
    const text = await readIfPresent(this.file);
    return text === undefined ? [] : parseRecord(Marks, text, this.file).marks;
  }
}
