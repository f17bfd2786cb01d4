import { AUDIT_RULES, type AuditFinding, type AuditRule, type AuditSummary } from '@shared/audit';
import { nameRemarks } from '@shared/names';
import { plural, revealInvisible } from '@shared/text';

const text = (value: string | number): string =>
  revealInvisible(String(value)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const STYLE = `
body { font: 13px/1.5 system-ui, sans-serif; color: #1b2230; max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 22px } h2 { font-size: 16px; margin: 2rem 0 0; break-after: avoid } h2 + p { break-after: avoid }
table { border-collapse: collapse; width: 100%; table-layout: fixed; margin: .5rem 0 }
th, td { border-top: 1px solid #ccd2dc; padding: 6px 12px 6px 0; text-align: left; vertical-align: top; overflow-wrap: anywhere }
tr { break-inside: avoid } .facts th { width: 11rem } .findings th:first-child { width: 38% }
code { font: 11px ui-monospace, monospace; color: #444d5e } code, .findings strong { display: block }
.critical { color: #a31515 } .warning { color: #7a4d00 } .info { color: #444d5e }
@page { margin: 16mm } @media print { body { margin: 0; max-width: none } }`;

const fact = (name: string, ...values: (string | undefined)[]): string =>
  values[0] === undefined
    ? ''
    : `<tr><th>${name}</th><td>${values.map((value) => text(value ?? '')).join('<br>')}</td></tr>\n`;

function opening(summary: AuditSummary): string {
  const { network, at, syncedAt, attributes, bySeverity, byRule, pinnedRoots, caveats, snapshot } = summary;
  const title = `Audit of ${text(network.name)}`;
  const rules = Object.entries(byRule).map(([rule, count]) => {
    const { severity, title } = AUDIT_RULES[rule as AuditRule];
    return `<tr><td class="${severity}">${severity}</td><td><a href="#${rule}">${text(title)}</a></td><td>${count}</td></tr>`;
  });
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style></head><body><main>
<h1>${title}</h1>
<table class="facts">
${[
  fact(
    'Result',
    `${bySeverity.critical} critical, ${plural(bySeverity.warning, 'warning')} and ${bySeverity.info} for information, in ${plural(attributes, 'attribute')}`,
  ),
  fact('Network', network.baseUrl),
  fact('Judged as of', at),
  fact('Last synced', syncedAt),
  fact(
    'Pinned roots',
    ...(pinnedRoots.length > 0 ? pinnedRoots : ['None: any root that the Support Office authorised counts.']),
  ),
  fact(
    'Snapshot',
    ...(snapshot
      ? [`${snapshot.fileName}, made ${snapshot.createdAt}`, `SHA-256 of the file: ${snapshot.id}`, snapshot.provenance]
      : []),
  ),
  fact('To reproduce', snapshot && `trustdesk audit --snapshot ${snapshot.fileName} --at ${at}`),
  fact('Limits', ...caveats),
].join('')}</table>
${rules.length > 0 ? `<h2>Findings by rule</h2><table><tr><th>Severity</th><th>Rule</th><th>Findings</th></tr>${rules.join('\n')}</table>` : '<p>No findings.</p>'}
`;
}

function heading(rule: AuditRule): string {
  const { severity, title, remedy } = AUDIT_RULES[rule];
  return `<h2 id="${rule}"><span class="${severity}">${severity}:</span> ${text(title)}</h2><p>${text(remedy)}</p>
<table class="findings"><thead><tr><th>Organisation and attribute</th><th>Reason and evidence</th></tr></thead>\n`;
}

function row(finding: AuditFinding): string {
  const { name, did, attributeId, message, evidence } = finding;
  const facts = Object.entries(evidence).map(([label, value]) => `<code>${text(label)}: ${text(value)}</code>`);
  const who = [
    name && `<strong>${text(name)}</strong>`,
    text(nameRemarks(finding).join('; ')),
    `<code>${text(did)}</code>`,
    attributeId && `<code>${text(attributeId)}</code>`,
  ];
  return `<tr><td>${who.filter(Boolean).join('')}</td><td>${text(message)}${facts.join('')}</td></tr>\n`;
}

/** One page with no script and no outside resource. */
export async function* htmlReport(
  summary: AuditSummary,
  findings: AsyncIterable<AuditFinding>,
): AsyncGenerator<string> {
  yield opening(summary);
  let rule: AuditRule | undefined;
  for await (const finding of findings) {
    if (finding.rule !== rule) yield (rule ? '</table>\n' : '') + heading((rule = finding.rule));
    yield row(finding);
  }
  yield `${rule ? '</table>\n' : ''}</main></body></html>\n`;
}
