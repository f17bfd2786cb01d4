import { probe, PROBED_SERVICES, type ProbedService } from '@ebsi/probe';
import type { ConnectionCheck, ConnectionReport } from '@shared/api/networks';
import { isLoopback, SERVICES, serviceTitle, type Service } from '@shared/network';
import type { Task } from '@shared/progress';
import type { Context } from '../context';
import { explainError } from '../explain-error';
import { ledger } from '../jobs/outbox';
import { checkedChainId } from '../jobs/pins';
import { networkHttp } from './clients';
import { networkPins } from './network-pins';

const NEEDED_TO_READ: Service[] = ['didRegistry', 'issuersRegistry'];
/** Presentations for access tokens are dated to allow for about two minutes either way. */
const CLOCK_TOLERANCE_SECONDS = 100;

type Finding = Omit<ConnectionCheck, 'subject' | 'milliseconds'>;

async function timed(
  subject: string,
  ifItFails: 'warning' | 'fail',
  { signal }: Task,
  check: () => Promise<Finding>,
): Promise<ConnectionCheck> {
  const start = performance.now();
  try {
    return { subject, ...(await check()), milliseconds: Math.round(performance.now() - start) };
  } catch (thrown) {
    signal.throwIfAborted();
    const { code, message, remedy } = explainError(thrown);
    // The usual remedy is to run this very test.
    const useful = remedy.includes('network test') ? undefined : remedy;
    return { subject, status: code === 'PIN_MISMATCH' ? 'fail' : ifItFails, message, remedy: useful };
  }
}

function checkService(context: Context, service: ProbedService, task: Task, sawClock: (date?: string) => void) {
  const { baseUrl, versions } = context.network;
  const prober = { http: networkHttp(context), baseUrl, signal: task.signal };
  const status = NEEDED_TO_READ.includes(service) ? 'fail' : 'warning';
  return timed(serviceTitle(service, versions[service]), status, task, async () => {
    const { served, reply } = await probe(prober, service, versions[service]);
    sawClock(reply.date);
    if (served) return { status: 'pass', message: 'It answers.' };
    for (const other of SERVICES[service].versions.filter((version) => version !== versions[service])) {
      if (!(await probe(prober, service, other)).served) continue;
      return { status, message: `It is not served, but ${other} is.`, remedy: 'Add a profile with that version.' };
    }
    return { status, message: `It is not served (HTTP ${reply.status}).` };
  });
}

function checkLedger(context: Context, task: Task): Promise<ConnectionCheck> {
  return timed(serviceTitle('ledger', context.network.versions.ledger), 'warning', task, async () => {
    const chainId = await checkedChainId(context, task.signal);
    const block = await ledger(context).blockNumber(task.signal);
    for (const { registry, address } of context.network.kind === 'sandbox' ? [] : networkPins(context).contracts) {
      if (!address || (await ledger(context).hasCode(address, task.signal))) continue;
      const remedy = "Ask the network's operator for the address, and record it with `trustdesk network pin`.";
      return { status: 'fail', message: `No contract is at ${address}, which is pinned for ${registry}.`, remedy };
    }
    return { status: 'pass', message: `Chain ${chainId}, at block ${block}.` };
  });
}

function checkClock(aheadMs: number): ConnectionCheck {
  const seconds = Math.round(Math.abs(aheadMs) / 1000);
  if (seconds <= CLOCK_TOLERANCE_SECONDS)
    return { subject: 'Clock', status: 'pass', message: 'It agrees with the server.' };
  const message = `This computer is ${seconds} seconds ${aheadMs > 0 ? 'ahead of' : 'behind'} the server.`;
  return { subject: 'Clock', status: 'warning', message, remedy: 'Set the clock, or access tokens will be refused.' };
}

function checkRoute(context: Context): ConnectionCheck[] {
  const { baseUrl } = context.network;
  const { proxy } = networkHttp(context).transport;
  const checks: ConnectionCheck[] = [];
  if (proxy && URL.canParse(proxy)) {
    // Its host alone: the variable may hold a password.
    const message = `The environment names ${new URL(proxy).host}, which is used unless NO_PROXY lists this network.`;
    checks.push({ subject: 'Proxy', status: 'pass', message });
  }
  if (baseUrl.startsWith('http:') && !isLoopback(baseUrl)) {
    const message = 'Anyone on the way can read access tokens and alter what the registries answer.';
    checks.push({ subject: 'Encryption', status: 'warning', message, remedy: 'Use an https address.' });
  }
  return checks;
}

export async function testConnection(context: Context, task: Task): Promise<ConnectionReport> {
  let aheadMs = NaN;
  const sawClock = (date = ''): void => void (aheadMs = context.now().getTime() - Date.parse(date));
  const [ledgerCheck, ...services] = await Promise.all([
    checkLedger(context, task),
    ...PROBED_SERVICES.map((service) => checkService(context, service, task, sawClock)),
  ]);
  const answers = (service: Service): boolean =>
    services[PROBED_SERVICES.findIndex((probed) => probed === service)]?.status === 'pass';
  const clock = Number.isNaN(aheadMs) ? [] : [checkClock(aheadMs)];
  const canRead = NEEDED_TO_READ.every(answers);
  const canWrite =
    canRead && answers('authorisation') && [ledgerCheck, ...clock].every(({ status }) => status === 'pass');
  const { name, baseUrl } = context.network;
  const summary = canWrite
    ? `${name} is ready for reading and writing.`
    : canRead
      ? `${name} is good for verifying, syncing and auditing, but not for writing.`
      : `${name} cannot be used.`;
  const checks = [...services, ledgerCheck, ...clock, ...checkRoute(context)];
  return { network: name, baseUrl, canRead, canWrite, summary, checks };
}
