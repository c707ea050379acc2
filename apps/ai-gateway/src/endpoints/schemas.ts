import { Injectable } from '@nestjs/common';
import { GatewayError } from '@passgate/contracts';
import { parseJson } from '@passgate/validation';
import { Inspector, TOO_SLOW } from '../inspection/inspector';
import type { JsonBody } from '../json/json-body';
import type { Meter } from '../metering/meter';
import type { Completion } from './completion';
import type { ManagedEndpoint } from './endpoint-directory';
import { validationFailed } from './endpoint-request';

const FENCED = /^```(?:json)?([^]*)```$/i;

@Injectable()
export class Schemas {
  constructor(private readonly inspector: Inspector) {}

  async checkInput(input: JsonBody, { inputSchema }: ManagedEndpoint, meter: Meter): Promise<void> {
    const fault = inputSchema && (await this.faultIn(input.toString(), inputSchema, meter));
    if (fault) throw validationFailed(`the input ${fault}`);
  }

  /** The completion, whose content is then JSON and nothing else. A call for tools is no answer yet. */
  async checkOutput(
    completion: Completion,
    { outputSchema }: ManagedEndpoint,
    meter: Meter,
  ): Promise<Completion> {
    if (outputSchema === undefined || completion.toolCalls.length > 0) return completion;

    const said = completion.content ?? '';
    const content = FENCED.exec(said.trim())?.[1]?.trim() ?? said;
    const fault = isJson(content)
      ? await this.faultIn(content, outputSchema, meter)
      : 'is not JSON';
    if (!fault) return { ...completion, content };
    throw new GatewayError('upstream_failed', `Validation failed: the model's answer ${fault}.`);
  }

  private async faultIn(json: string, schema: string, meter: Meter): Promise<string | null> {
    const fault = await this.inspector.run('schema', schema, json, meter);
    return fault === TOO_SLOW ? 'took too long to check against the schema' : fault;
  }
}

function isJson(text: string): boolean {
  try {
    parseJson(text);
    return true;
  } catch {
    return false;
  }
}
