import { networkHttp } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import { recordReplies } from '@ebsi/record-replies';
import type { Result } from '@shared/api/index';
import type { Task } from '@shared/progress';

/** A node's public replies, for a bug report. It holds nothing of this workspace. */
export async function recordNode(context: Context, dids: string[], { signal }: Task) {
  const { name, versions } = context.network;
  const { node, replies } = await recordReplies(networkHttp(context), versions, { dids, signal });
  const recordedAt = context.now().toISOString();
  const recording = { format: 'trustdesk-recording', version: 1, network: name, node, recordedAt, replies };
  const summary: Omit<Result<'networks.record'>, 'file'> = {
    node,
    replies: replies.filter((reply) => 'status' in reply).length,
    unanswered: replies.filter((reply) => 'fault' in reply).length,
  };
  return { summary, text: `${JSON.stringify(recording, null, 2)}\n` };
}
