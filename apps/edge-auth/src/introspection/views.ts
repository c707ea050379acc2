import { PROJECT_TYPES, type ProjectType } from '@passgate/scopes';
import { choice, Field, flag, list, nested, rowId, text, uuid, whole } from '@passgate/validation';

export class ProjectInfo {
  @Field(rowId())
  id!: number;

  @Field(uuid())
  uuid!: string;

  @Field(text())
  name!: string;

  @Field(choice(PROJECT_TYPES))
  project_type!: ProjectType;

  @Field(text())
  env!: string;

  @Field(whole())
  endpoints_count!: number;

  @Field(whole(), 'Revoked tokens count too.')
  tokens_count!: number;
}

export class ListedEndpoint {
  @Field(uuid())
  uuid!: string;

  @Field(text())
  name!: string;

  @Field(text())
  slug!: string;

  @Field(flag())
  is_active!: boolean;

  @Field(flag())
  expose_as_mcp_tool!: boolean;
}

export class ListedModel {
  @Field(text(), 'An alias, or `provider:model`, where * stands for any model.')
  id!: string;

  @Field(choice(['model']))
  object!: 'model';

  @Field(text())
  owned_by!: string;

  @Field(flag())
  is_alias!: boolean;
}

export class ModelList {
  @Field(choice(['list']))
  object!: 'list';

  @Field(list(nested(ListedModel), { max: Number.MAX_SAFE_INTEGER }))
  data!: ListedModel[];
}
