import { Injectable } from '@nestjs/common';
import { Changes } from '@passgate/changes';
import {
  GatewayError,
  notFound,
  type Caller,
  type NewUser,
  type Page,
  type UserEdit,
  type UserQuery,
  type UserView,
} from '@passgate/contracts';
import { Database, readPage, type Transaction } from '@passgate/database';
import { hasRole, type Role } from '@passgate/scopes';
import { containing } from '../containing';
import { lockAccounts } from '../lock-accounts';
import type { Writer } from '../writer';
import { LastSuperAdmin } from './last-super-admin';
import { hashPassword } from './passwords';
import { findCallingUser, storedEmail, USER_RELATIONS, viewOfUser, type UserRow } from './user-row';
import { deleteUser, insertUser, reviseUser } from './user-writes';

/** The users of the organization in which the caller acts. */
@Injectable()
export class UserAdmin {
  constructor(
    private readonly database: Database,
    private readonly changes: Changes,
    private readonly lastSuperAdmin: LastSuperAdmin,
  ) {}

  async current(caller: Caller): Promise<UserView> {
    return viewOfUser(await findCallingUser(this.database, caller));
  }

  async get(caller: Caller, uuid: string): Promise<UserView> {
    return viewOfUser(await findUser(this.database, caller, uuid));
  }

  list(caller: Caller, query: UserQuery): Promise<Page<UserView>> {
    const email = query.search ? containing(storedEmail(query.search)) : undefined;
    return readPage(
      query,
      (window) =>
        this.database.user.findMany({
          ...window,
          where: { ...window.where, organization_id: caller.organizationId, email },
          include: USER_RELATIONS,
        }),
      viewOfUser,
    );
  }

  async create(caller: Caller, { email, password, role, is_active }: NewUser): Promise<UserView> {
    assertReaches(caller, role);
    const columns = {
      email: storedEmail(email),
      password_hash: password && (await hashPassword(password)),
      organization_id: caller.organizationId,
      role,
      is_active,
    };
    return this.changes.commit(caller, async (tx, record) => {
      await lockAccounts(tx);
      return viewOfUser(await insertUser({ tx, record }, columns));
    });
  }

  async edit(caller: Caller, uuid: string, input: UserEdit): Promise<UserView> {
    const { email, password, role, is_active } = input;
    if (role) assertReaches(caller, role);
    const columns = {
      email: email && storedEmail(email),
      password_hash: password && (await hashPassword(password)),
      role,
      is_active,
    };
    return this.change(caller, uuid, (writer, user) => reviseUser(writer, user, columns));
  }

  delete(caller: Caller, uuid: string): Promise<UserView> {
    return this.change(caller, uuid, deleteUser);
  }

  private change(
    caller: Caller,
    uuid: string,
    write: (writer: Writer, user: UserRow) => Promise<UserRow>,
  ): Promise<UserView> {
    return this.changes.commit(caller, async (tx, record) => {
      await lockAccounts(tx);
      const user = await findUser(tx, caller, uuid);
      assertReaches(caller, user.role);
      const written = await write({ tx, record }, user);
      await this.lastSuperAdmin.assertOneRemains(tx, user);
      return viewOfUser(written);
    });
  }
}

async function findUser(db: Transaction, caller: Caller, uuid: string): Promise<UserRow> {
  const user = await db.user.findUnique({
    where: { uuid, organization_id: caller.organizationId },
    include: USER_RELATIONS,
  });
  if (!user) throw notFound('User');
  return user;
}

/** Setting somebody's password is as good as having their role. */
function assertReaches(caller: Caller, role: Role): void {
  if (caller.kind === 'system' || (caller.kind === 'user' && hasRole(caller.user.role, role)))
    return;
  throw new GatewayError('forbidden', `Only a ${role} may create, change or remove a ${role}.`);
}
