import { BatchLoader } from './batch-loader';

test('a flood of keys takes one query at a time, and a failed query fails only its own keys', async () => {
  const batches: number[][] = [];
  let fail!: (error: Error) => void;
  const loader = new BatchLoader(async (keys: number[]) => {
    if (batches.push(keys) === 1) await new Promise((_, reject) => (fail = reject));
    return new Map([[7, 'known']]);
  });

  const first = loader.load(-1);
  await Promise.resolve();
  const flood = Array.from({ length: 1000 }, (_, key) => loader.load(key));
  fail(new Error('Down.'));

  await expect(first).rejects.toThrow('Down.');
  expect((await Promise.all(flood)).filter(Boolean)).toEqual(['known']);
  expect(batches.map(({ length }) => length)).toEqual([1, 1000]);
});
