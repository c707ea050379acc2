/** How much of a body may be under way, sent but not yet read, in each direction. */
export const WINDOW_BYTES = 512 * 1024;
export const PIECE_BYTES = 128 * 1024;

/** A waiting piece occupies more than its bytes, so tiny ones must not be free. */
const PIECE_OVERHEAD_BYTES = 512;

export function costOf(piece: Uint8Array): number {
  return piece.length + PIECE_OVERHEAD_BYTES;
}
