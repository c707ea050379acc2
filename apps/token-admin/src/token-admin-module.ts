import { Module } from '@nestjs/common';
import { ConfigController } from './config/config.controller';
import { ConfiguredOrganizations } from './config/configured-organizations';
import { ConfiguredTokens } from './config/configured-tokens';
import { ConfiguredUsers } from './config/configured-users';
import { OrganizationAdmin } from './organizations/organization-admin';
import { OrganizationColumns } from './organizations/organization-columns';
import { OrganizationsController } from './organizations/organizations.controller';
import { PasswordSignIn } from './sign-in/password-sign-in';
import { SignInController } from './sign-in/sign-in.controller';
import { Throttle } from './sign-in/throttle';
import { ExpiryWatch } from './tokens/expiry-watch';
import { TokenDirectory } from './tokens/token-directory';
import { TokenLifecycle } from './tokens/token-lifecycle';
import { TokensController } from './tokens/tokens.controller';
import { AccountRecovery } from './users/account-recovery';
import { LastSuperAdmin } from './users/last-super-admin';
import { UserAdmin } from './users/user-admin';
import { UsersController } from './users/users.controller';

@Module({
  controllers: [
    ConfigController,
    OrganizationsController,
    SignInController,
    TokensController,
    UsersController,
  ],
  providers: [
    AccountRecovery,
    ConfiguredOrganizations,
    ConfiguredTokens,
    ConfiguredUsers,
    ExpiryWatch,
    LastSuperAdmin,
    OrganizationAdmin,
    OrganizationColumns,
    PasswordSignIn,
    Throttle,
    TokenDirectory,
    TokenLifecycle,
    UserAdmin,
  ],
})
export class TokenAdminModule {}
