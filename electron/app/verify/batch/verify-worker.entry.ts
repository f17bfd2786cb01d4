import { parentPort, workerData } from 'node:worker_threads';
import { referencesOf } from '@ebsi/references';
import { assembleVerifier } from '../assemble';
import { judge } from './judge';
import type { FromWorker, ToWorker, WorkerSetup } from './messages';
import { remoteSources } from './remote-sources';

const { network, settings } = workerData as WorkerSetup;
const send = (message: FromWorker): void => parentPort?.postMessage(message);
const remote = remoteSources(send);
const verifier = assembleVerifier({
  evidence: { ...remote.sources, network, references: referencesOf(network) },
  outside: remote.sources,
  trustedLists: remote.sources,
  settings,
});

parentPort?.on('message', (message: ToWorker) => {
  if (message.type === 'reply') return remote.receive(message);
  remote.askAfresh();
  void judge(verifier, message.tokens, message.options).then((judged) =>
    send({ type: 'judged', id: message.id, judged }),
  );
});
