import { Controller } from '@nestjs/common';
import { Bus } from '@passgate/bus';
import {
  NewOrganization,
  OrganizationEdit,
  Organizations,
  OrganizationView,
  PageQuery,
  type Caller,
  type Page,
} from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { APIS, data, page, Route, type Visit } from '../routing';

const ANY = { access: ACCESS.superAdmin, api: APIS.operator, topic: 'Organizations' } as const;
const ALL = { ...ANY, path: '/api/operator/organizations' } as const;
const ONE = { ...ANY, path: `${ALL.path}/:organization`, reply: data(OrganizationView) } as const;

@Controller()
export class OrganizationsController {
  constructor(private readonly bus: Bus) {}

  @Route({
    ...ALL,
    method: 'GET',
    summary: 'List organizations',
    query: PageQuery,
    reply: page(OrganizationView),
  })
  list({ caller, query }: Visit<unknown, PageQuery>): Promise<Page<OrganizationView>> {
    return this.bus.call(Organizations.list, { caller, query });
  }

  @Route({
    ...ALL,
    method: 'POST',
    summary: 'Create an organization',
    body: NewOrganization,
    status: 201,
    reply: data(OrganizationView),
  })
  create({ caller, body: input }: Visit<NewOrganization>): Promise<OrganizationView> {
    return this.bus.call(Organizations.create, { caller, input });
  }

  @Route({ ...ONE, method: 'GET', summary: 'Read an organization' })
  get(visit: Visit): Promise<OrganizationView> {
    return this.bus.call(Organizations.get, aboutOrganization(visit));
  }

  @Route({ ...ONE, method: 'PATCH', summary: 'Change an organization', body: OrganizationEdit })
  edit(visit: Visit<OrganizationEdit>): Promise<OrganizationView> {
    return this.bus.call(Organizations.edit, { ...aboutOrganization(visit), input: visit.body });
  }

  @Route({ ...ONE, method: 'DELETE', summary: 'Delete an empty organization' })
  delete(visit: Visit): Promise<OrganizationView> {
    return this.bus.call(Organizations.delete, aboutOrganization(visit));
  }
}

function aboutOrganization(visit: Visit): { caller: Caller; organization: string } {
  return { caller: visit.caller, organization: visit.param('organization') };
}
