import {
  AliasInput,
  CredentialInput,
  EndpointInput,
  McpServerInput,
  OAuthConnectionInput,
  OrganizationConfig,
  PriceInput,
  ProjectInput,
  ProxyInput,
  SwitchesEdit,
  Target,
  targetList,
  TokenConfig,
  UserConfig,
  WebhookInput,
  WeightedTarget,
} from '@passgate/contracts';
import {
  Field,
  list,
  mergeOf,
  nested,
  omitOf,
  OptionalField,
  orNull,
  text,
  type Dto,
  type FieldType,
} from '@passgate/validation';

// A file describes objects as the API does, but refers to them by name, since it knows no ids.

function section(item: Dto): FieldType {
  return list(nested(item), { max: 10_000 });
}

class InOrganization {
  @OptionalField(text(), 'The name of an organization; Default if left out.')
  organization?: string;
}

class NamesCredential {
  @Field(text(), 'The name of a credential of the same organization.')
  credential!: string;
}

class NamesOAuthConnection {
  @OptionalField(orNull(text()), 'The name of an OAuth connection of the same project.')
  oauth_connection?: string | null;
}

export class CredentialConfig extends mergeOf(CredentialInput, InOrganization) {}

export class ProviderConfig extends NamesCredential {}

export class TargetConfig extends mergeOf(NamesCredential, omitOf(Target, ['credential_id'])) {}

export class WeightedTargetConfig extends mergeOf(
  NamesCredential,
  omitOf(WeightedTarget, ['credential_id']),
) {}

export class AliasConfig extends omitOf(AliasInput, ['credential_id', 'targets', 'failover']) {
  @OptionalField(text(), 'The name of a credential. With provider_model, in place of targets.')
  credential?: string;

  @OptionalField(targetList(WeightedTargetConfig), 'Shares the requests among several models.')
  targets?: WeightedTargetConfig[];

  @OptionalField(targetList(TargetConfig), 'Tried in this order when a target fails.')
  failover?: TargetConfig[];
}

export class EndpointConfig extends mergeOf(
  omitOf(EndpointInput, ['credential_id', 'failover']),
  NamesCredential,
) {
  @OptionalField(targetList(TargetConfig), 'Tried in this order when the first target fails.')
  failover?: TargetConfig[];
}

export class ProxyConfig extends mergeOf(
  omitOf(ProxyInput, ['oauth_connection_id']),
  NamesOAuthConnection,
) {}

export class McpServerConfig extends mergeOf(
  omitOf(McpServerInput, ['oauth_connection_id']),
  NamesOAuthConnection,
) {}

/** Its secret cannot be null, which would generate a new one on every run. */
export class WebhookConfig extends omitOf(WebhookInput, ['secret']) {
  @OptionalField(text({ max: 1000 }), 'Signs each delivery. Generated once if left out.')
  secret?: string;
}

export class ProjectConfig extends mergeOf(ProjectInput, InOrganization) {
  @OptionalField(section(ProviderConfig), 'ai_wrapper: each enables <provider>:<model>.')
  providers?: ProviderConfig[];

  @OptionalField(section(AliasConfig), 'ai_wrapper')
  aliases?: AliasConfig[];

  @OptionalField(section(EndpointConfig), 'ai_gateway')
  endpoints?: EndpointConfig[];

  @OptionalField(section(OAuthConnectionInput), 'api_gateway and mcp_gateway')
  oauth_connections?: OAuthConnectionInput[];

  @OptionalField(section(ProxyConfig), 'api_gateway')
  proxies?: ProxyConfig[];

  @OptionalField(section(McpServerConfig), 'mcp_gateway')
  mcp_servers?: McpServerConfig[];

  @OptionalField(section(WebhookConfig))
  webhooks?: WebhookConfig[];

  @OptionalField(section(TokenConfig))
  tokens?: TokenConfig[];
}

export class ConfigFile {
  @OptionalField(text({ max: 2048 }), 'For editors. The gateway ignores it.')
  $schema?: string;

  @OptionalField(nested(SwitchesEdit))
  settings?: SwitchesEdit;

  @OptionalField(section(OrganizationConfig), 'Default always exists.')
  organizations?: OrganizationConfig[];

  @OptionalField(section(UserConfig))
  users?: UserConfig[];

  @OptionalField(section(CredentialConfig))
  credentials?: CredentialConfig[];

  @OptionalField(section(PriceInput), 'They override the bundled price list.')
  prices?: PriceInput[];

  @OptionalField(section(ProjectConfig))
  projects?: ProjectConfig[];
}
