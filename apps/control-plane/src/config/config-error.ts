import { GatewayError } from '@passgate/contracts';

const MAX_REPORTED_MISTAKES = 50;

export interface Mistake {
  line: number;
  /** A whole sentence. It never quotes a value that could be a secret. */
  message: string;
}

/** A file's mistakes, one to a line, in the file's order. */
export function configError(fileName: string, mistakes: Mistake[]): GatewayError {
  const lines = mistakes
    .toSorted((a, b) => a.line - b.line)
    .slice(0, MAX_REPORTED_MISTAKES)
    .map(({ line, message }) => `${fileName}, line ${line}: ${message}`);
  const untold = mistakes.length - lines.length;
  return new GatewayError(
    'invalid',
    [...lines, ...(untold ? [`… and ${untold} more.`] : [])].join('\n'),
  );
}
