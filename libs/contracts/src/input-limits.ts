const KIB = 1024;
const MIB = 1024 * KIB;
const GIB = 1024 * MIB;

export const INPUT_LIMITS = {
  aiBodyBytes: 32 * MIB,
  mcpBodyBytes: 32 * MIB,
  proxyBodyBytes: GIB,
  managementBodyBytes: MIB,
  configFileBytes: 16 * MIB,
  headerBytes: 32 * KIB,
  /** How long a request may go without sending a byte. */
  arrivalSilenceMs: 30_000,
  rpcBatchCalls: 100,
  /** The most rows that a list without paging returns before it adds `next_cursor`. */
  unpagedRows: 10_000,
} as const;

export function formatBytes(bytes: number): string {
  if (bytes >= GIB) return `${bytes / GIB} GiB`;
  return bytes >= MIB ? `${bytes / MIB} MiB` : `${bytes / KIB} KiB`;
}
