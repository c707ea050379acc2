import {
  decimal,
  Field,
  list,
  nested,
  OptionalField,
  orNull,
  rowId,
  text,
  whole,
  type Dto,
  type FieldType,
} from '@passgate/validation';

/** Long enough for a Bedrock ARN. */
export function modelName(): FieldType {
  return text({ max: 512 });
}

export function promptText(): FieldType {
  return text({ min: 0, max: 500_000 });
}

export function targetList(target: Dto): FieldType {
  return list(nested(target), { max: 20 });
}

/** A model, and the credential by which it is reached. */
export class Target {
  @Field(rowId(), 'The id of a credential of the same organization.')
  credential_id!: number;

  @Field(modelName(), "The provider's own name for the model.")
  provider_model!: string;
}

export class WeightedTarget extends Target {
  @OptionalField(whole({ min: 1, max: 1_000_000 }), 'Its share of the requests; 1 by default.')
  weight?: number;
}

export class Sampling {
  @OptionalField(orNull(decimal({ max: 2 })))
  temperature?: number | null;

  @OptionalField(orNull(decimal({ max: 1 })))
  top_p?: number | null;
}
