import type { FastifyServerOptions } from 'fastify';
import type { GatewayConfig } from '@app/gateway/config/load';
import { revealInvisible } from '@shared/text';

const FLUSH_INTERVAL_MS = 20;

function asText(line: string): string {
  const { time, level, msg, ...fields } = JSON.parse(line) as Record<string, unknown>;
  const pairs = Object.entries(fields).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return [time, String(level).toUpperCase(), msg, ...pairs].join(' ');
}

/** Gathers lines, since one write for each request would cost as much as checking a signature. */
export class LogStream {
  #pending = '';
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly settings: GatewayConfig['logging'],
    private readonly sink: ((lines: string) => void) | undefined,
  ) {}

  get loggerOptions(): FastifyServerOptions['logger'] {
    if (!this.sink) return false;
    return {
      level: this.settings.level.toLowerCase(),
      stream: this,
      base: undefined,
      timestamp: () => `,"time":"${new Date().toISOString()}"`,
      formatters: { level: (level) => ({ level }) },
      // Queries carry codes and presentations, so a request is known only by its route.
      serializers: { req: ({ method }) => ({ method }) },
    };
  }

  write(line: string): void {
    this.#pending += `${revealInvisible(this.settings.jsonLogging ? line.trimEnd() : asText(line))}\n`;
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_INTERVAL_MS);
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#pending) this.sink?.(this.#pending);
    this.#pending = '';
  }
}
