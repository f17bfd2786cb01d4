import { fact, PAGE_END, pageStart, text } from '@app/workspace/files/printable';
import { AUDIT_RULES, type AuditFinding, type AuditRule, type AuditSummary } from '@shared/audit';
import { dispositionText, type Disposition } from '@shared/engagement';
import { nameRemarks } from '@shared/names';
import { plural } from '@shared/text';

function opening(summary: AuditSummary): string {
  const { network, at, syncedAt, attributes, bySeverity, byRule, pinnedRoots, caveats, snapshot, root } = summary;
  const rules = Object.entries(byRule).map(([rule, count]) => {
    const { severity, title } = AUDIT_RULES[rule as AuditRule];
    return `<tr><td class="${severity}">${severity}</td><td><a href="#${rule}">${text(title)}</a></td><td>${count}</td></tr>`;
  });
  return `${pageStart(`Audit of ${network.name}`)}
<table class="facts">
${[
  fact(
    'Result',
    `${bySeverity.critical} critical, ${plural(bySeverity.warning, 'warning')} and ${bySeverity.info} for information, in ${plural(attributes, 'attribute')}`,
  ),
  fact('Network', network.baseUrl),
  fact('Chain of', root),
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
  fact(
    'To reproduce',
    summary.isFromEngagement
      ? `trustdesk engagement reproduce ${snapshot?.fileName}`
      : snapshot && `trustdesk audit --snapshot ${snapshot.fileName} --at ${at}${root ? ` --root ${root}` : ''}`,
  ),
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
  const { id, name, did, attributeId, message, evidence, disposition } = finding;
  const facts = Object.entries({ finding: id, ...evidence }).map(
    ([label, value]) => `<code>${text(label)}: ${text(value)}</code>`,
  );
  const who = [
    name && `<strong>${text(name)}</strong>`,
    text(nameRemarks(finding).join('; ')),
    `<code>${text(did)}</code>`,
    attributeId && `<code>${text(attributeId)}</code>`,
  ];
  if (disposition) facts.push(`<strong>${text(dispositionText(disposition))}</strong>`);
  return `<tr><td>${who.filter(Boolean).join('')}</td><td>${text(message)}${facts.join('')}</td></tr>\n`;
}

function closedSection(closed: Disposition[]): string {
  const rows = closed.map((disposition) => {
    const { rule, findingId, did } = disposition;
    return `<tr><td>${text(rule)}<code>${text(did)}</code><code>finding: ${text(findingId)}</code></td><td>${text(dispositionText(disposition, false))}</td></tr>\n`;
  });
  return rows.length > 0
    ? `<h2>Decided, and not found in this audit</h2><table class="findings">${rows.join('')}</table>\n`
    : '';
}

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
  yield `${rule ? '</table>\n' : ''}${closedSection(summary.closed)}${PAGE_END}`;
}
