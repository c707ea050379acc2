import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { tokenActorName, type Actor, type AuditEvent } from '@passgate/contracts';
import { Recorder } from '@passgate/usage';
import { isUuid } from '@passgate/validation';
import type { Visit } from '../routing';
import { Directory } from './directory';
import type { KnownToken } from './known-tokens';

export type FailureEvent = 'auth.token_invalid' | 'auth.token_revoked' | 'auth.scope_missing';

const WINDOW_MS = 60_000;
const ENTRIES_PER_WINDOW = 20;
/** Further addresses share one window, so that a flood from everywhere takes bounded memory. */
const MAX_ADDRESSES = 10_000;
const OTHER_ADDRESSES = 'others';
/** A mistaken client may put its token in the path. */
const TOKEN_IN_TEXT = /(pg_live_|pg_test_|prodgy_)[\w-]+/g;

interface Failure {
  actor: Actor;
  event: AuditEvent;
  /** The token's project, or else the one that the URL names. */
  project: number | string | undefined;
}

interface Window {
  failures: number;
  /** The first failure past the allowance. It stands for all that follow. */
  folded?: Failure;
  timer: NodeJS.Timeout;
}

/** Puts refused tokens on record, without letting a flood of them fill the audit log. */
@Injectable()
export class AuthFailures implements OnModuleDestroy {
  private readonly windows = new Map<string, Window>();

  constructor(
    private readonly recorder: Recorder,
    private readonly directory: Directory,
  ) {}

  report(visit: Visit, event: FailureEvent, reason: string, token?: KnownToken): void {
    const window = this.windowOf(visit.ip);
    window.failures++;
    if (window.folded) return;

    const failure = failureOf(visit, event, reason, token);
    if (window.failures > ENTRIES_PER_WINDOW) window.folded = failure;
    else void this.write(failure);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([...this.windows.keys()].map((address) => this.close(address)));
  }

  private windowOf(ip: string): Window {
    const address =
      this.windows.has(ip) || this.windows.size < MAX_ADDRESSES ? ip : OTHER_ADDRESSES;
    let window = this.windows.get(address);
    if (!window) {
      window = { failures: 0, timer: setTimeout(() => void this.close(address), WINDOW_MS) };
      this.windows.set(address, window);
    }
    return window;
  }

  private async close(address: string): Promise<void> {
    const window = this.windows.get(address);
    this.windows.delete(address);
    clearTimeout(window?.timer);
    if (window?.folded) await this.write(window.folded, window.failures - ENTRIES_PER_WINDOW);
  }

  private async write({ actor, event, project: key }: Failure, count?: number): Promise<void> {
    const { projects, projectsById } = this.directory;
    const finding = typeof key === 'number' ? projectsById.get(key) : key && projects.get(key);
    // During an outage the entry is still written, though under no project.
    const project = finding ? await finding.catch(() => undefined) : undefined;
    this.recorder.note(actor, {
      ...event,
      organization_id: project?.organization.id ?? null,
      project_id: project?.id ?? null,
      metadata: { ...event.metadata, count },
    });
  }
}

function failureOf(visit: Visit, event: FailureEvent, reason: string, token?: KnownToken): Failure {
  const named = visit.params.project;
  const route = `${visit.method} ${visit.path.slice(0, 300).replace(TOKEN_IN_TEXT, '$1…')}`;
  return {
    actor: {
      actor: token ? tokenActorName(token.grant) : 'anonymous',
      via: null,
      ip_address: visit.ip,
      user_agent: visit.userAgent,
    },
    event: {
      event,
      severity: 'warn',
      organization_id: null,
      project_id: null,
      token_id: token?.grant.id,
      target: token?.grant.name ?? route,
      metadata: { reason, route },
    },
    project: token?.projectId ?? (isUuid(named) ? named.toLowerCase() : undefined),
  };
}
