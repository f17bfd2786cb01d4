import { stageFile, useAction } from '@renderer/api';
import { useVerifying } from '@renderer/stores/verifying';
import type { FileHandle } from '@shared/api/operation';

/** Shows the reports of a bundle: the file that is given, or else the text on the screen. */
export function useReplay() {
  const verifying = useVerifying();
  return useAction(async (call, chosen?: FileHandle) => {
    const file = chosen ?? (await stageFile(new File([verifying.text], verifying.fileName ?? 'The text')));
    // The last verdict must not stay beside a bundle that could not be read.
    if (chosen) verifying.setSubject({});
    const { provenance, discrepancy, reports, tokens } = await call('tickets.replay', { file });
    verifying.show({
      ...tokens[0],
      text: tokens.map(({ token }) => token).join('\n'),
      earlier: { title: discrepancy ? `${provenance} ${discrepancy}` : provenance, reports },
    });
  });
}
