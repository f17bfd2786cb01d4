import { fileNameOf, PURPOSES } from '@app/mirror/list-file-names';
import type { Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { writeUserFile } from '@app/workspace/files/user-files';
import { ensureDemoIdentities, knownIdentity, requireIdentity } from '@app/workspace/stores/identities';
import type { credentialsApi } from '@shared/api/credentials';
import type { Json } from '@shared/review';
import { textOf, valueAt } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { readAuthority } from '../accreditations/authority';
import { proposeStatusChange } from '../status/change-status';
import { describeList, statusListStore } from '../status/lists';
import { proposeList, proposeSigning, removeList } from '../status/propose-list';
import { requireCredential } from '../status/register';
import { exportList, refreshList } from '../status/sign-list';
import { registerText } from './export-register';
import { proposeCredential } from './issue';
import { proposeBulk, templateOf } from './issue-bulk';
import { issuableBy } from './issuing-rights';
import { readKind } from './plan-issuing';
import { presentationOf, proposePresentation } from './present';
import { credentialJudge, listCredentials } from './verdicts';

const fileSafe = (text: string): string => text.replace(/[^\w-]+/g, '-').slice(0, 60);

export const handlers: Handlers<typeof credentialsApi> = {
  'credentials.issuable': async (context, { as }, task) =>
    issuableBy(await readAuthority(context, await requireIdentity(context, as, task), { task })),
  async 'credentials.form'(context, kind, task) {
    await ensureDemoIdentities(context, task);
    return (await readKind(context, kind, task)).schema.fields();
  },
  async 'credentials.template'(context, kind, task) {
    await ensureDemoIdentities(context, task);
    const { schema, right } = await readKind(context, kind, task);
    return fileExchange(context).offer(`${fileSafe(right.types.join())}.csv`, templateOf(await schema.fields()));
  },
  'credentials.issue': proposeCredential,
  async 'credentials.issueBulk'(context, request, task) {
    await ensureDemoIdentities(context, task);
    return proposeBulk(context, request, task);
  },

  async 'credentials.list'(context, query, task) {
    if (query.as) await ensureDemoIdentities(context, task);
    return listCredentials(context, query);
  },
  async 'credentials.get'(context, { id }) {
    const row = requireCredential(context, id);
    const name = `${fileSafe(row.types)}-${row.id.slice('urn:uuid:'.length).slice(0, 8)}.jwt`;
    return {
      credential: await (await credentialJudge(context))(row),
      claims: valueAt(decodeJws(row.token, Infinity).payload, 'vc.credentialSubject') as Json,
      token: row.token,
      file: await fileExchange(context).offer(name, `${row.token}\n`),
    };
  },
  async 'credentials.export'(context, { format, ...query }) {
    const { handle, path } = fileExchange(context).reserve(`credentials.${format}`);
    await writeUserFile(path, registerText(context, query, format), { durable: false });
    return handle;
  },
  'credentials.changeStatus': proposeStatusChange,

  'credentials.present': async (context, { as, ...request }, task) =>
    proposePresentation(context, await requireIdentity(context, as, task), request),
  async 'credentials.presentation'(context, { jobId }) {
    const token = presentationOf(context, jobId);
    const { aud, nonce } = decodeJws(token, Infinity).payload;
    const file = await fileExchange(context).offer('presentation.jwt', `${token}\n`);
    return { token, file, audience: String(aud), nonce: textOf(nonce) };
  },

  async 'credentials.statusLists'(context, { as }, task) {
    if (as) await ensureDemoIdentities(context, task);
    const lists = statusListStore(context).list(as && knownIdentity(context, as).did);
    return lists.map((list) => describeList(context, list));
  },
  'credentials.createList': async (context, { as, ...request }, task) =>
    proposeList(context, await requireIdentity(context, as, task), request),
  'credentials.removeList': (context, { id }) => removeList(context, id),
  'credentials.signList': (context, { id, hostLost }, task) => proposeSigning(context, id, hostLost, task),
  'credentials.checkList': async (context, { id }, task) => describeList(context, await refreshList(context, id, task)),
  async 'credentials.listFiles'(context, { id: written }, task) {
    const { id, tokens } = await exportList(context, written, task);
    return Promise.all(
      PURPOSES.map((purpose) => fileExchange(context).offer(fileNameOf(id, purpose), tokens[purpose])),
    );
  },
};
