import { Injectable } from '@nestjs/common';
import { notFound, visibleProjects, type Caller, type WebhookRef } from '@passgate/contracts';
import { Database, type Project, type Webhook } from '@passgate/database';
import { isUuid } from '@passgate/validation';

const ID = { id: true } as const;

/** Turns the uuids that a caller names into ids. What it cannot see does not exist. */
@Injectable()
export class Tenancy {
  constructor(private readonly database: Database) {}

  async projectId(caller: Caller, uuid: string): Promise<number> {
    const where = { uuid, ...visibleProjects(caller) };
    const project = isUuid(uuid) && (await this.database.project.findFirst({ where, select: ID }));
    if (!project) throw notFound('Project');
    return project.id;
  }

  /** The named project, else the one that the caller is confined to, else undefined for all. */
  async narrowedTo(caller: Caller, uuid: string | undefined): Promise<number | undefined> {
    return uuid === undefined ? visibleProjects(caller).id : this.projectId(caller, uuid);
  }

  async tokenId(caller: Caller, uuid: string): Promise<number> {
    const where = { uuid, project: visibleProjects(caller) };
    const token = isUuid(uuid) && (await this.database.apiToken.findFirst({ where, select: ID }));
    if (!token) throw notFound('Token');
    return token.id;
  }

  async webhook({ caller, project, webhook }: WebhookRef): Promise<Webhook & { project: Project }> {
    const found = await this.database.webhook.findFirst({
      where: { uuid: webhook, project_id: await this.projectId(caller, project) },
      include: { project: true },
    });
    if (!found) throw notFound('Webhook');
    return found;
  }

  /**
   * Entries of no organization are for a super admin, and for the control plane of a gateway whose
   * one organization is all of it.
   */
  async seesWholeGateway(caller: Caller): Promise<boolean> {
    if (caller.kind === 'user') return caller.user.role === 'super_admin';
    if (caller.kind === 'system') return true;
    return (await this.database.organization.count({ take: 2 })) === 1;
  }
}
