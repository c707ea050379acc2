CREATE TABLE "endpoint_sessions" (
    "id" UUID NOT NULL,
    "endpoint_id" INTEGER NOT NULL,
    "token_id" INTEGER NOT NULL,
    "turns" INTEGER NOT NULL DEFAULT 0,
    "messages" INTEGER NOT NULL DEFAULT 0,
    "tokens" BIGINT NOT NULL DEFAULT 0,
    "bytes" BIGINT NOT NULL DEFAULT 0,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "endpoint_sessions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "session_turns" (
    "session_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "messages" TEXT NOT NULL,

    CONSTRAINT "session_turns_pkey" PRIMARY KEY ("session_id","position")
);

CREATE TABLE "cached_answers" (
    "key" TEXT NOT NULL,
    "endpoint_id" INTEGER NOT NULL,
    "completion" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "cached_answers_pkey" PRIMARY KEY ("key")
);

CREATE INDEX "endpoint_sessions_endpoint_id_idx" ON "endpoint_sessions"("endpoint_id");

CREATE INDEX "endpoint_sessions_token_id_idx" ON "endpoint_sessions"("token_id");

CREATE INDEX "endpoint_sessions_expires_at_idx" ON "endpoint_sessions"("expires_at");

CREATE INDEX "cached_answers_endpoint_id_idx" ON "cached_answers"("endpoint_id");

CREATE INDEX "cached_answers_expires_at_idx" ON "cached_answers"("expires_at");

ALTER TABLE "endpoint_sessions" ADD CONSTRAINT "endpoint_sessions_endpoint_id_fkey" FOREIGN KEY ("endpoint_id") REFERENCES "endpoints"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "endpoint_sessions" ADD CONSTRAINT "endpoint_sessions_token_id_fkey" FOREIGN KEY ("token_id") REFERENCES "api_tokens"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "session_turns" ADD CONSTRAINT "session_turns_session_id_fkey" FOREIGN KEY ("session_id") REFERENCES "endpoint_sessions"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "cached_answers" ADD CONSTRAINT "cached_answers_endpoint_id_fkey" FOREIGN KEY ("endpoint_id") REFERENCES "endpoints"("id") ON DELETE CASCADE ON UPDATE CASCADE;

