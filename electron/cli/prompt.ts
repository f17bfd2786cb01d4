import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

/** Asks on standard error. The end of input, or Ctrl+C, is an empty answer. */
export function ask(question: string, { hidden = false } = {}): Promise<string> {
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: process.stdin.isTTY });
  if (hidden) process.stderr.write(`${question} `);
  return new Promise((resolve) => {
    let answer = '';
    lines.once('SIGINT', () => lines.close());
    lines.once('close', () => {
      if (hidden || !process.stdin.isTTY) process.stderr.write('\n');
      resolve(answer);
    });
    if (process.stdin.readableEnded) return lines.close();
    lines.question(`${question} `, (line) => {
      answer = line;
      lines.close();
    });
  });
}
