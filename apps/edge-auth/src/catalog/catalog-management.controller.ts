import { Controller } from '@nestjs/common';
import { Bus } from '@passgate/bus';
import {
  Credentials,
  CredentialSummary,
  CursorQuery,
  EndpointEdit,
  EndpointInput,
  Endpoints,
  EndpointView,
  INPUT_LIMITS,
  summaryOfCredential,
  type Page,
} from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { APIS, data, longList, Route, type Visit } from '../routing';

const ENDPOINTS = {
  access: ACCESS.manageEndpoints,
  api: APIS.management,
  topic: 'Endpoints',
  reply: data(EndpointView),
};

/** The Management API's routes for endpoints and credentials. */
@Controller()
export class CatalogManagementController {
  constructor(private readonly bus: Bus) {}

  @Route({
    ...ENDPOINTS,
    method: 'POST',
    path: '/api/:project/admin/endpoints',
    summary: 'Create an endpoint',
    body: EndpointInput,
    status: 201,
  })
  create({ caller, bearer, body }: Visit<EndpointInput>): Promise<EndpointView> {
    return this.bus.call(Endpoints.create, { caller, project: bearer.project.uuid, input: body });
  }

  @Route({
    ...ENDPOINTS,
    method: 'PUT',
    path: '/api/:project/admin/endpoints/:endpoint',
    summary: 'Change an endpoint; a field that is left out keeps its value',
    body: EndpointEdit,
  })
  update(visit: Visit<EndpointEdit>): Promise<EndpointView> {
    return this.edit(visit, visit.body);
  }

  @Route({
    ...ENDPOINTS,
    method: 'PATCH',
    path: '/api/:project/admin/endpoints/:endpoint/deactivate',
    summary: 'Deactivate an endpoint',
  })
  deactivate(visit: Visit): Promise<EndpointView> {
    return this.edit(visit, { is_active: false });
  }

  @Route({
    ...ENDPOINTS,
    method: 'PATCH',
    path: '/api/:project/admin/endpoints/:endpoint/activate',
    summary: 'Activate an endpoint',
  })
  activate(visit: Visit): Promise<EndpointView> {
    return this.edit(visit, { is_active: true });
  }

  @Route({
    method: 'GET',
    path: '/api/:project/admin/credentials',
    access: ACCESS.readCredentials,
    api: APIS.management,
    topic: 'Credentials',
    summary: "List the organization's credentials, without their secrets",
    query: CursorQuery,
    reply: longList(CredentialSummary),
  })
  async credentials(visit: Visit<unknown, CursorQuery>): Promise<Page<CredentialSummary>> {
    const query = { ...visit.query, limit: INPUT_LIMITS.unpagedRows };
    const page = await this.bus.call(Credentials.list, { caller: visit.caller, query });
    return { ...page, items: page.items.map(summaryOfCredential) };
  }

  private edit(visit: Visit, input: EndpointEdit): Promise<EndpointView> {
    const place = { caller: visit.caller, project: visit.bearer.project.uuid };
    return this.bus.call(Endpoints.update, { ...place, uuid: visit.param('endpoint'), input });
  }
}
