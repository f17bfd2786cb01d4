import { ebsiReader, networkHttp } from '@app/mirror/clients';
import { ledger } from '@app/signing/jobs/outbox';
import { checkedChainId } from '@app/signing/jobs/pins';
import type { Context, Task } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { nodeListInForce } from '@app/workspace/networks/node-list';
import { undescribedRoutes } from '@ebsi/nodes/routes';
import { probe, probedServices, type ProbedService } from '@ebsi/probe';
import { contractDifferences } from '@ebsi/writing/contract-differences';
import { proxyFor } from '@net/route';
import type { ConnectionCheck, ConnectionReport } from '@shared/api/networks';
import type { ErrorCode } from '@shared/errors/index';
import {
  environmentOf,
  generationOf,
  isLoopback,
  retirementNotice,
  SERVICES,
  serviceTitle,
  type Environment,
  type NetworkProfile,
  type Service,
} from '@shared/network';
import { plural } from '@shared/text';
import { networkPins } from './network-pins';

async function checkContracts(context: Context, { signal }: Task): Promise<Omit<ConnectionCheck, 'subject'>> {
  const { differences, compared, unpublished } = await contractDifferences(ebsiReader(context), signal);
  const lacking = unpublished.length > 0 ? [`It publishes no ABI for ${unpublished.join(', ')}.`] : [];
  if (differences.length === 0) {
    const same = compared > 0 ? [`The node's ABIs have the ${compared} functions as Trustdesk would call them.`] : [];
    return { status: 'pass', message: [...same, ...lacking].join(' ') };
  }
  return {
    status: 'warning',
    message: [...differences, ...lacking].join(' '),
    remedy:
      'Trustdesk signs no call of these functions. Update it, or report this. On the command line, `trustdesk network record` saves what to send.',
  };
}

const REMEDIED_BY_THIS_TEST: ErrorCode[] = ['NETWORK_UNAVAILABLE', 'REPLY_UNUSABLE', 'ABI_DIFFERS'];

const NEEDED_TO_READ: Service[] = ['didRegistry', 'issuersRegistry'];
/** Presentations for access tokens are dated to allow for about two minutes either way. */
const CLOCK_TOLERANCE_SECONDS = 100;

const REPORT_IT = "Save the node's replies for a bug report, and send them to Trustdesk's maintainers.";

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
    const { code, message, remedy, ownRemedy } = explainError(thrown);
    const useful = REMEDIED_BY_THIS_TEST.includes(code) ? ownRemedy : remedy;
    return { subject, status: code === 'PIN_MISMATCH' ? 'fail' : ifItFails, message, remedy: useful };
  }
}

function checkService(context: Context, service: ProbedService, task: Task, sawClock: (date?: string) => void) {
  const { baseUrl, versions } = context.network;
  const prober = { http: networkHttp(context), baseUrl, signal: task.signal };
  const status = NEEDED_TO_READ.includes(service) ? 'fail' : 'warning';
  return timed(serviceTitle(service, versions[service]), status, task, async () => {
    const { served, reply } = await probe(prober, service, versions[service]);
    sawClock(reply.headers.date);
    if (served) return { status: 'pass', message: 'It answers.' };
    const others = versions[service] === 'core' ? [] : SERVICES[service].versions;
    for (const other of others.filter((version) => version !== versions[service])) {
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
  const clock = { subject: 'Clock', area: 'clock' } as const;
  if (seconds <= CLOCK_TOLERANCE_SECONDS) return { ...clock, status: 'pass', message: 'It agrees with the server.' };
  const message = `This computer is ${seconds} seconds ${aheadMs > 0 ? 'ahead of' : 'behind'} the server.`;
  return { ...clock, status: 'warning', message, remedy: 'Set the clock, or access tokens will be refused.' };
}

function checkNodeList(context: Context, environment: Environment, task: Task): Promise<ConnectionCheck> {
  return timed('Trusted Nodes List', 'fail', task, async () => {
    const { list, fault } = await nodeListInForce(context, { force: true });
    const nodes = list.environments[environment] ?? [];
    const operators = new Set(nodes.map(({ organisation }) => organisation)).size;
    const facts = `Version ${list.version} names ${plural(nodes.length, 'node')} of ${plural(operators, 'operator')}, until ${list.expires}.`;
    if (operators < 2) return { status: 'fail', message: `${facts} Revocations must be confirmed by a second one.` };
    if (fault) return { status: 'warning', message: `${facts} It could not be read anew. ${fault}` };
    return { status: 'pass', message: facts };
  });
}

function checkDescription(context: Context, task: Task): Promise<ConnectionCheck> {
  return timed('Routes', 'warning', task, async () => {
    const lacking = await undescribedRoutes(networkHttp(context), task.signal);
    if (!lacking) return { status: 'pass', message: 'The node publishes no description to compare them with.' };
    const routes = [...lacking.reading, ...lacking.writing];
    if (routes.length === 0)
      return { status: 'pass', message: "The node's description has each route that Trustdesk uses." };
    return { status: 'warning', message: `The node's description lacks ${routes.join(', ')}.`, remedy: REPORT_IT };
  });
}

function checkRoute({ env }: Context, baseUrl: string): ConnectionCheck[] {
  const checks: ConnectionCheck[] = [];
  // Its host alone: the variable may hold a password.
  const proxy = proxyFor(new URL(baseUrl), env)?.host;
  if (proxy) checks.push({ subject: 'Proxy', status: 'pass', message: `Requests go through ${proxy}.` });
  if (baseUrl.startsWith('http:') && !isLoopback(baseUrl)) {
    const message = 'Anyone on the way can read access tokens and alter what the registries answer.';
    checks.push({ subject: 'Encryption', status: 'warning', message, remedy: 'Use an https address.' });
  }
  return checks;
}

function reportOf(
  { name, baseUrl }: NetworkProfile,
  checks: ConnectionCheck[],
  canRead = false,
  canWrite = false,
): ConnectionReport {
  const summary = canWrite
    ? `${name} is ready for reading and writing.`
    : canRead
      ? `${name} is good for verifying, syncing and auditing, but not for writing.`
      : `${name} cannot be used.`;
  return { network: name, baseUrl, canRead, canWrite, summary, checks };
}

export async function testConnection(context: Context, task: Task): Promise<ConnectionReport> {
  const { network } = context;
  const notice = retirementNotice(network);
  if (notice) return reportOf(network, [{ subject: 'Network', status: 'fail', message: notice }]);
  const environment = environmentOf(network);
  const nodeList = environment ? [await checkNodeList(context, environment, task)] : [];
  if (nodeList[0]?.status === 'fail') return reportOf(network, nodeList);

  let aheadMs = NaN;
  const sawClock = (date = ''): void => void (aheadMs = context.now().getTime() - Date.parse(date));
  const probed = probedServices(network.versions);
  const services = await Promise.all(probed.map((service) => checkService(context, service, task, sawClock)));
  const isCore = generationOf(network.versions) === 'core';
  const forWriting = await Promise.all([
    checkLedger(context, task),
    ...(isCore
      ? [checkDescription(context, task), timed('Contracts', 'warning', task, () => checkContracts(context, task))]
      : []),
  ]);
  if (!Number.isNaN(aheadMs)) forWriting.push(checkClock(aheadMs));

  const answers = (service: Service): boolean =>
    services[probed.findIndex((one) => one === service)]?.status === 'pass';
  const canRead = NEEDED_TO_READ.every(answers);
  const canWrite = canRead && answers('authorisation') && forWriting.every(({ status }) => status === 'pass');
  const route = checkRoute(context, await networkHttp(context).node(task.signal));
  return reportOf(network, [...nodeList, ...services, ...forWriting, ...route], canRead, canWrite);
}
