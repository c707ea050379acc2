import { GatewayError } from '@passgate/contracts';
import type { McpOptions } from '@passgate/mcp';
import { toStorable } from '@passgate/validation';

const MAX_SHOWN_LENGTH = 200;

/** What a project's route offers to one token. */
export type Offer = Pick<McpOptions, 'service' | 'admit'>;

/** What a token may not use gets the same answer as what does not exist. */
export function unknown(noun: 'tool' | 'prompt', name: string): GatewayError {
  return new GatewayError('not_found', `Unknown ${noun}: ${toStorable(name, MAX_SHOWN_LENGTH)}`);
}
