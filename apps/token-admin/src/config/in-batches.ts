/** Few enough rows for one statement's parameters, and for a transaction that ends soon. */
const BATCH_ROWS = 500;

export async function inBatches<Item, Result>(
  items: Item[],
  work: (batch: Item[]) => Promise<Result[]>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let at = 0; at < items.length; at += BATCH_ROWS) {
    results.push(...(await work(items.slice(at, at + BATCH_ROWS))));
  }
  return results;
}
