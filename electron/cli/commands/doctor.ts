import { examine } from '@app/admin/doctor/examine';
import { createSurroundings } from '@wiring/open-context';
import type { DefineCommand } from '../invocation';

const WORDS = { pass: 'ok', warning: 'warning', fail: 'FAILED' } as const;

export const define: DefineCommand = (command, cli) => {
  command
    .description('check the versions, keychain, databases, network and clock, and say what to do')
    .option('--offline', 'leave the network out')
    .action(async ({ offline = false }: { offline?: boolean }) => {
      const checks = await examine(createSurroundings(), () => cli.context({ offline }), { offline }, cli.task);
      const width = Math.max(...checks.map(({ subject }) => subject.length));
      const line = (word: string, subject: string, text: string): string =>
        `${word.padEnd(7)}  ${subject.padEnd(width)}  ${text}`;
      for (const check of checks) {
        const { area, subject, status, message, remedy } = check;
        cli.out.result(check, [line(WORDS[status], subject, message), ...(remedy ? [line('', '', remedy)] : [])]);
        if (status === 'fail') cli.record(area === 'network' ? 'unavailable' : 'refused');
      }
    });
};
