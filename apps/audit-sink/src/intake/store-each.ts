/** PostgreSQL's classes 22 (a bad value) and 54 (past a limit): sending it again cannot help. */
const BAD_DATA = /^(22|54)...$/;

/**
 * Stores the items in one go. If PostgreSQL refuses a value, halves the batch until the item that
 * holds it stands alone, and skips only that. Any other failure is the caller's to retry.
 */
export async function storeEach<Item>(
  items: Item[],
  store: (items: Item[]) => Promise<void>,
  skip: (error: unknown) => void,
): Promise<void> {
  if (items.length === 0) return;
  try {
    await store(items);
  } catch (error) {
    if (!BAD_DATA.test(String((error as { code?: unknown }).code))) throw error;
    if (items.length === 1) {
      skip(error);
      return;
    }
    const half = Math.ceil(items.length / 2);
    await storeEach(items.slice(0, half), store, skip);
    await storeEach(items.slice(half), store, skip);
  }
}
