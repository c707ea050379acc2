import { Injectable } from '@nestjs/common';
import { readBody } from '@passgate/bus';
import type { Answer } from '../calls/answer';
import { ModelCaller } from '../calls/model-caller';
import type { Dialect } from '../dialects/dialect';
import { JsonBody } from '../json/json-body';
import type { Meter } from '../metering/meter';
import { Metering, type AiExchange } from '../metering/metering';
import { Projects } from '../projects/projects';
import { assertModelAllowed, readModelName } from './model-name';
import { ModelRoutes } from './model-routes';

/** The way of a request through a wrapper project. */
@Injectable()
export class Wrapper {
  constructor(
    private readonly metering: Metering,
    private readonly projects: Projects,
    private readonly routes: ModelRoutes,
    private readonly caller: ModelCaller,
  ) {}

  serve(dialect: Dialect, exchange: AiExchange): Promise<void> {
    return this.metering.serve(exchange, (meter) => this.answer(dialect, exchange, meter));
  }

  private async answer(dialect: Dialect, exchange: AiExchange, meter: Meter): Promise<Answer> {
    const { token } = exchange.head;
    const project = await this.projects.get(exchange.head.project.id);

    // Read
    let body = JsonBody.parse(await readBody(exchange.body));
    const model = readModelName(body.json.model);
    meter.labels.target = model.label;
    meter.labels.stream = body.json.stream === true;
    dialect.check(body);

    // Route
    assertModelAllowed(token, model);
    const { targets, presets } = await this.routes.find(project.id, model);

    // Prompt
    if (project.log_bodies) meter.logBodies(body.toString());
    if (presets) body = dialect.withPresets(body, presets);

    // Call
    return this.caller.call({ dialect, body, targets }, meter);
  }
}
