import { Prices } from '@passgate/contracts';
import { kind } from '../catalog/kind';
import { PRICE_LIST } from '../catalog/ownership';

export const prices = kind({
  resource: Prices,
  model: (tx) => tx.price,
  belongsTo: PRICE_LIST,
  key: ['provider', 'model'],
});
