import { Injectable } from '@nestjs/common';
import { isUuid } from '@passgate/validation';
import type { Visit } from '../routing';
import { Directory } from './directory';

const PREFLIGHT_SECONDS = 600;

/** Lets the pages that a project lists call it from a browser. Never with cookies. */
@Injectable()
export class Cors {
  constructor(private readonly directory: Directory) {}

  /** Adds the headers that a listed origin gets. True if that was all the request asked for. */
  async answersPreflight(visit: Visit): Promise<boolean> {
    const { origin = '', ...headers } = visit.request.headers;
    const [, api, uuid] = visit.path.split('/', 3);
    const project =
      api === 'api' && isUuid(uuid) && (await this.directory.projects.get(uuid.toLowerCase()));
    if (!project || project.corsOrigins.length === 0) return false;

    visit.answerHeaders.push('vary', 'Origin');
    if (!project.corsOrigins.some((listed) => listed === origin || listed === '*')) return false;
    visit.answerHeaders.push('access-control-allow-origin', origin);

    const method = headers['access-control-request-method'];
    if (visit.method !== 'OPTIONS' || method === undefined) {
      visit.answerHeaders.push('access-control-expose-headers', '*');
      return false;
    }
    const granted = {
      'access-control-allow-methods': method,
      'access-control-allow-headers': headers['access-control-request-headers'] ?? 'authorization',
      'access-control-max-age': String(PREFLIGHT_SECONDS),
    };
    visit.send(204, Object.entries(granted).flat());
    return true;
  }
}
