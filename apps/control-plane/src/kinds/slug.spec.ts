import { describe, expect, it } from '@jest/globals';
import { EndpointEdit, McpServerEdit } from '@passgate/contracts';
import { check } from '@passgate/validation';
import fc from 'fast-check';
import { slugOf } from './slug';

describe('slugOf', () => {
  it.each([
    ['Hello World', 'hello-world'],
    ['  Größe & Café (v2)! ', 'grosse-cafe-v2'],
    ['a__b_', 'a-b'],
  ])('makes %j into %s', (name, slug) => expect(slugOf(name)).toBe(slug));

  it('asks for a slug where the name gives none', () => {
    expect(() => slugOf('要約')).toThrow(
      'slug is required when the name has no Latin letter or digit',
    );
  });

  it('gives only what could have been typed as a slug or a prefix', () => {
    const names = fc
      .string({ unit: 'grapheme', maxLength: 200, size: 'max' })
      .map((name) => `${name} a`);
    fc.assert(
      fc.property(names, (name) => {
        expect(check(EndpointEdit, { slug: slugOf(name) }).problems).toBeUndefined();
        expect(
          check(McpServerEdit, { prefix: slugOf(name, 'prefix', 32) }).problems,
        ).toBeUndefined();
      }),
      { seed: 3, numRuns: 200 },
    );
  });
});
