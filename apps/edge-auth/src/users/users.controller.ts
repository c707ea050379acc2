import { Controller } from '@nestjs/common';
import { Bus } from '@passgate/bus';
import { NewUser, UserEdit, UserQuery, Users, UserView, type Page } from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { APIS, data, page, Route, type Visit } from '../routing';

const WRITE = { access: ACCESS.admin, api: APIS.operator, topic: 'Users' } as const;
const READ = { ...WRITE, method: 'GET', access: ACCESS.viewer } as const;
const USERS = '/api/operator/users';

@Controller()
export class UsersController {
  constructor(private readonly bus: Bus) {}

  @Route({
    ...READ,
    path: USERS,
    summary: "List the organization's users",
    query: UserQuery,
    reply: page(UserView),
  })
  list({ caller, query }: Visit<unknown, UserQuery>): Promise<Page<UserView>> {
    return this.bus.call(Users.list, { caller, query });
  }

  @Route({
    ...WRITE,
    method: 'POST',
    path: USERS,
    summary: 'Add a user to the organization',
    body: NewUser,
    status: 201,
    reply: data(UserView),
  })
  create({ caller, body: input }: Visit<NewUser>): Promise<UserView> {
    return this.bus.call(Users.create, { caller, input });
  }

  @Route({ ...READ, path: `${USERS}/:user`, summary: 'Read a user', reply: data(UserView) })
  get(visit: Visit): Promise<UserView> {
    return this.bus.call(Users.get, { caller: visit.caller, user: visit.param('user') });
  }

  @Route({
    ...WRITE,
    method: 'PATCH',
    path: `${USERS}/:user`,
    summary: "Change a user's email, password, role or state",
    body: UserEdit,
    reply: data(UserView),
  })
  edit(visit: Visit<UserEdit>): Promise<UserView> {
    const { caller, body: input } = visit;
    return this.bus.call(Users.edit, { caller, user: visit.param('user'), input });
  }

  @Route({
    ...WRITE,
    method: 'DELETE',
    path: `${USERS}/:user`,
    summary: 'Delete a user; the tokens that they made stay',
    reply: data(UserView),
  })
  delete(visit: Visit): Promise<UserView> {
    return this.bus.call(Users.delete, { caller: visit.caller, user: visit.param('user') });
  }
}
