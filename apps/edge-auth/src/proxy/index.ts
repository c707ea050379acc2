import { OAuthController } from './oauth.controller';
import { ProxyController } from './proxy.controller';
import { WorkspaceRoutesController } from './workspace-routes.controller';

export const PROXY_CONTROLLERS = [OAuthController, ProxyController, WorkspaceRoutesController];
