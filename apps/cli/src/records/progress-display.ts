import type { Progress, ProgressListener } from '@passgate/backup';

const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 5000;
const CLEAR_LINE = '\r\x1b[K';

export function formatSize(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Shows on standard error how far `work` is: in one line on a terminal, else now and then. */
export async function showingProgress<Result>(
  describeBytes: () => string,
  work: (onProgress: ProgressListener) => Promise<Result>,
): Promise<Result> {
  const { isTTY } = process.stderr;
  let progress: Progress | undefined;
  const show = (): void => {
    if (!progress) return;
    const { table, tablesDone, tables } = progress;
    const line = `${describeBytes()}, table ${tablesDone + 1} of ${tables}: ${table}`;
    process.stderr.write(isTTY ? CLEAR_LINE + line : `${line}\n`);
  };

  const timer = setInterval(show, isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
  try {
    return await work((latest) => {
      const isFirst = progress === undefined;
      progress = latest;
      if (isFirst) show();
    });
  } finally {
    clearInterval(timer);
    if (isTTY) process.stderr.write(CLEAR_LINE);
  }
}
