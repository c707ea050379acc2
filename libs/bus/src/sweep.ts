import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const SWEEP_BYTES = 4 * 1024 * 1024;

type Collect = (options: { type: 'minor' }) => void;

let collect: Collect | undefined;
let unswept = 0;

/**
 * A streamed body leaves large buffers behind and hardly any objects, so V8 sees little reason to
 * collect, and a process grows by over 100 MB. A minor collection now and then is all it takes.
 */
export function notePiece({ length }: Uint8Array): void {
  unswept += length;
  if (unswept < SWEEP_BYTES) return;
  unswept = 0;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as Collect;
  }
  collect({ type: 'minor' });
}
