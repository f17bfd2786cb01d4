import type { KeyObject } from 'node:crypto';
import type { Context } from '@app/workspace/context';
import { readUserText, withoutCodeFence } from '@app/workspace/files/user-files';
import { productVersion } from '@app/workspace/installation';
import { referencesOf } from '@ebsi/references';
import type { Replay } from '@shared/api/tickets';
import { BUNDLE_FORMAT } from '@shared/bundles';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import type { Report, ReportedSnapshot } from '@shared/report';
import { quoted } from '@shared/text';
import { unavailable } from '@trust/evidence';
import { isObject, nestsDeeperThan, parseJson } from '@trust/json';
import { LIMITS } from '@trust/limits';
import { assembleVerifier } from '../assemble';
import { compiledSchemas } from '../compiled-schemas';
import { sourcesThrough } from '../sources';
import type { TokenFile } from '../token-files';
import { Bundle, BUNDLE_LIMITS, BUNDLE_VERSION } from './bundle-format';

async function readBundle({ path, name }: TokenFile): Promise<Bundle> {
  const json = parseJson(withoutCodeFence(await readUserText(path, BUNDLE_LIMITS.bytes, name)));
  if (!isObject(json) || json.format !== BUNDLE_FORMAT || nestsDeeperThan(json, 2 * LIMITS.jsonDepth)) {
    throw new TrustdeskError('INVALID_INPUT', `${name} is not a bundle, or is cut off.`, {
      remedy: 'Ask for the bundle again, as a file.',
    });
  }
  if (typeof json.version === 'number' && json.version > BUNDLE_VERSION) {
    throw new TrustdeskError('INVALID_INPUT', `${name} was made by a newer Trustdesk.`, {
      remedy: 'Update Trustdesk to open it.',
    });
  }
  return parseInput(Bundle, json, name);
}

function discrepancyOf({ credentials, madeWith }: Bundle, reports: Report[], hasKey: boolean): string | undefined {
  const other = credentials.find(
    ({ verdict, code }, index) => verdict !== reports[index]?.verdict || code !== reports[index]?.code,
  );
  if (!other) return undefined;
  const why =
    other.usedDecryptKey && !hasKey
      ? "It was opened with the verifier's private key, which no bundle holds."
      : madeWith === productVersion()
        ? 'The bundle has been changed since.'
        : `It was made with Trustdesk ${quoted(madeWith)}, whose rules may differ.`;
  return `The bundle's maker got another result for ${quoted(other.source)}: ${quoted([other.verdict, other.code].filter(Boolean).join(', '))}. ${why}`;
}

/** Judges a bundle's tokens again, as of its moment and on its evidence alone. Nothing of it enters the mirror. */
export async function replayBundle(context: Context, file: TokenFile, decryptKeys?: KeyObject[]): Promise<Replay> {
  const bundle = await readBundle(file);
  const { network, policy, credentials } = bundle;
  const answers = new Map(bundle.evidence.map(({ question, answer }) => [JSON.stringify(question), answer]));
  const lacking = unavailable('The bundle does not hold this record.');
  const ask = async (question: unknown) => answers.get(JSON.stringify(question)) ?? lacking;
  const verifier = assembleVerifier({
    ...sourcesThrough(ask, network, referencesOf(network)),
    schemas: compiledSchemas(context),
    settings: { policy, snapshot: bundle.snapshot as ReportedSnapshot | undefined },
  });
  const reports: Report[] = [];
  for (const { source, credential, options } of credentials) {
    const moments = { now: new Date(options.now), at: options.at === undefined ? undefined : new Date(options.at) };
    reports.push({
      source,
      ...(await verifier.verify(credential, { ...options, ...moments, decryptKeys, includeContent: true })),
    });
  }
  return {
    provenance: `This is a replay of what was read at ${bundle.madeAt} on the network ${quoted(network.name)}. Its evidence and its policy are the word of whoever made the bundle.`,
    discrepancy: discrepancyOf(bundle, reports, decryptKeys !== undefined),
    reports,
    tokens: credentials.map(({ credential: token, options: { audience, nonce } }) => ({ token, audience, nonce })),
  };
}
