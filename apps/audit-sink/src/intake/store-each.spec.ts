import fc from 'fast-check';
import { storeEach } from './store-each';

const failure = (code: string) => Promise.reject(Object.assign(new Error('Refused.'), { code }));

it('stores every good item once and in order, wherever the bad ones are', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer()), async (items) => {
      const stored: number[] = [];
      let skipped = 0;
      const store = async (batch: number[]) => {
        if (batch.some((item) => item < 0)) await failure('22003');
        stored.push(...batch);
      };

      await storeEach(items, store, () => skipped++);

      expect(stored).toEqual(items.filter((item) => item >= 0));
      expect(skipped).toBe(items.length - stored.length);
    }),
    { seed: 1 },
  );
});

it('skips nothing when the fault is not in the data', async () => {
  let skipped = 0;
  await expect(
    storeEach(
      [1],
      () => failure('57P01'),
      () => skipped++,
    ),
  ).rejects.toThrow('Refused.');
  expect(skipped).toBe(0);
});
