ALTER TABLE "users" ADD COLUMN "config_password_hash" TEXT;

ALTER TABLE "api_tokens" ADD COLUMN "expiry_due_at" TIMESTAMPTZ(3);
CREATE INDEX "api_tokens_expiry_due_at_idx" ON "api_tokens"("expiry_due_at");

ALTER TABLE "retired_hashes" ADD COLUMN "token_uuid" UUID NOT NULL;

CREATE FUNCTION retire_token_hash() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "retired_hashes" ("token_hash", "token_uuid") VALUES (OLD."token_hash", OLD."uuid")
  ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;

CREATE TRIGGER "retire_rotated_hash" AFTER UPDATE OF "token_hash" ON "api_tokens"
  FOR EACH ROW WHEN (OLD."token_hash" <> NEW."token_hash") EXECUTE FUNCTION retire_token_hash();

CREATE TRIGGER "retire_deleted_hash" AFTER DELETE ON "api_tokens"
  FOR EACH ROW EXECUTE FUNCTION retire_token_hash();

CREATE TABLE "sign_in_counters" (
    "account" TEXT NOT NULL,
    "network" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL,
    "window_ends_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_in_counters_pkey" PRIMARY KEY ("account", "network")
);
