import { Injectable } from '@nestjs/common';
import { ChangeFeed, type FreshCache } from '@passgate/changes';
import { parseUsd } from '@passgate/contracts';
import { Database, type Price as PriceRow } from '@passgate/database';
import { Clock } from '@passgate/runtime';
import type { Target } from '../providers/target';
import { BundledPrices } from './bundled-prices';
import { flatPrice, type Price } from './price';

const FREE = flatPrice({ input: 0n, output: 0n });

/** Undefined for a model whose price nobody knows. */
export type PriceList = (target: Target) => Price | undefined;

@Injectable()
export class Prices {
  private readonly cache: FreshCache<'all', PriceList>;
  private bundled: Promise<BundledPrices> | undefined;

  constructor(
    feed: ChangeFeed,
    database: Database,
    private readonly clock: Clock,
  ) {
    this.cache = feed.cache({
      maxEntries: 1,
      load: async () => {
        this.bundled ??= BundledPrices.load();
        const [rows, bundled] = await Promise.all([database.price.findMany(), this.bundled]);
        return { value: this.listOf(rows, bundled), tags: ['prices'] };
      },
    });
  }

  /** The operator's prices as they stand now, over the bundled ones. */
  list(): Promise<PriceList> {
    return this.cache.get('all') as Promise<PriceList>;
  }

  private listOf(rows: PriceRow[], bundled: BundledPrices): PriceList {
    const own = new Map(rows.map((row) => [`${row.provider}:${row.model}`, toPrice(row)]));
    return ({ credential: { provider, vendor }, model }) => {
      const price = own.get(`${provider}:${model}`) ?? (provider === 'echo' ? FREE : undefined);
      if (price || vendor.priceListId === undefined) return price;
      return bundled.of(vendor.priceListId, model, this.clock.now());
    };
  }
}

function toPrice({ input, output, cache_read, cache_write }: PriceRow): Price {
  return flatPrice({
    input: parseUsd(input),
    output: parseUsd(output),
    cacheRead: cache_read ? parseUsd(cache_read) : undefined,
    cacheWrite: cache_write ? parseUsd(cache_write) : undefined,
  });
}
