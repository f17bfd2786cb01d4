import { subscribe } from 'node:diagnostics_channel';
import { setFlagsFromString } from 'node:v8';
import { systemCodeOf } from '@shared/errors/index';
import { EXIT_STATUS } from './invocation';
import { run } from './program';

// V8 would optimise undici's HTTP parser after a few replies, and exit would wait 0.1 s for that. Hot code still is.
// No sooner than that: once a flag has changed, Node compiles its own modules anew, and a thread starts half as fast.
subscribe('undici:client:beforeConnect', () => setFlagsFromString('--wasm-tiering-budget=200000000'));

// The reader has gone, as after `| head`. What was not printed has not been judged, so this is never "fine".
process.stdout.on('error', (error) => {
  if (systemCodeOf(error) !== 'EPIPE')
    process.stderr.write(`Error: the output cannot be written (${error.message}).\n`);
  process.exit(EXIT_STATUS.unavailable);
});

// Only remarks go there. The work goes on without them, and the exit status still tells its outcome.
process.stderr.on('error', () => undefined);

// Nothing is pending by then, and a short command need not wait for its heap to be taken apart.
process.once('beforeExit', () => process.exit());

// Holds if the event loop runs dry before the command has finished.
process.exitCode = EXIT_STATUS.unavailable;
void run(process.argv.slice(2)).then((status) => (process.exitCode = status));
