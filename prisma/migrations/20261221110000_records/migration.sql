-- CreateEnum
CREATE TYPE "Grain" AS ENUM ('minute', 'hour', 'day');

-- CreateEnum
CREATE TYPE "DeliveryState" AS ENUM ('pending', 'delivered', 'failed');

-- CreateTable
CREATE TABLE "request_logs" (
    "request_id" UUID NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "organization_id" INTEGER NOT NULL,
    "project_id" INTEGER,
    "token_id" INTEGER,
    "latency_ms" INTEGER NOT NULL,
    "status" INTEGER NOT NULL,
    "prompt_tokens" INTEGER,
    "completion_tokens" INTEGER,
    "cache_read_tokens" INTEGER,
    "cache_write_tokens" INTEGER,
    "stream" BOOLEAN NOT NULL,
    "cache_hit" BOOLEAN NOT NULL,
    "usage_estimated" BOOLEAN NOT NULL,
    "cost_usd" DECIMAL(24,12),
    "kind" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "ip_address" TEXT,
    "user_agent" TEXT,
    "target" TEXT,
    "target_id" UUID,
    "provider" TEXT,
    "model" TEXT,
    "error" TEXT,
    "request_body" TEXT,
    "response_body" TEXT,

    CONSTRAINT "request_logs_pkey" PRIMARY KEY ("organization_id","started_at","request_id")
) PARTITION BY RANGE ("started_at");

-- CreateTable
CREATE TABLE "traffic_rollups" (
    "grain" "Grain" NOT NULL,
    "project_id" INTEGER NOT NULL,
    "starts_at" TIMESTAMPTZ(3) NOT NULL,
    "target_id" TEXT NOT NULL,
    "target" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "requests" BIGINT NOT NULL,
    "errors" BIGINT NOT NULL,
    "latency_ms" BIGINT NOT NULL,
    "prompt_tokens" BIGINT NOT NULL,
    "completion_tokens" BIGINT NOT NULL,
    "cost_usd" DECIMAL(36,12) NOT NULL,

    CONSTRAINT "traffic_rollups_pkey" PRIMARY KEY ("grain","project_id","starts_at","target_id","target","model")
);

-- CreateTable
CREATE TABLE "token_rollups" (
    "grain" "Grain" NOT NULL,
    "token_id" INTEGER NOT NULL,
    "starts_at" TIMESTAMPTZ(3) NOT NULL,
    "project_id" INTEGER NOT NULL,
    "requests" BIGINT NOT NULL,
    "errors" BIGINT NOT NULL,
    "latency_ms" BIGINT NOT NULL,
    "prompt_tokens" BIGINT NOT NULL,
    "completion_tokens" BIGINT NOT NULL,
    "cost_usd" DECIMAL(36,12) NOT NULL,

    CONSTRAINT "token_rollups_pkey" PRIMARY KEY ("token_id","grain","starts_at")
);

-- CreateTable
CREATE TABLE "audit_logs" (
    "id" BIGINT NOT NULL,
    "uuid" UUID NOT NULL,
    "event" TEXT NOT NULL,
    "severity" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "via" TEXT,
    "organization_id" INTEGER,
    "project_id" INTEGER,
    "token_id" INTEGER,
    "target" TEXT NOT NULL,
    "metadata" JSONB NOT NULL,
    "ip_address" TEXT,
    "user_agent" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "audit_logs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "audit_chain" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "head_id" BIGINT NOT NULL DEFAULT 0,
    "head_hash" TEXT NOT NULL DEFAULT '',
    "anchor" TEXT,
    "last_check" JSONB,

    CONSTRAINT "audit_chain_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhook_deliveries" (
    "id" BIGSERIAL NOT NULL,
    "uuid" UUID NOT NULL DEFAULT gen_random_uuid(),
    "webhook_id" INTEGER NOT NULL,
    "event_id" UUID NOT NULL,
    "event" TEXT NOT NULL,
    "payload" TEXT NOT NULL,
    "state" "DeliveryState" NOT NULL DEFAULT 'pending',
    "attempts" JSONB NOT NULL DEFAULT '[]',
    "next_attempt_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "anomaly_scans" (
    "window_start" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "anomaly_scans_pkey" PRIMARY KEY ("window_start")
);

-- CreateIndex
CREATE INDEX "request_logs_project_id_started_at_idx" ON "request_logs"("project_id", "started_at");

-- CreateIndex
CREATE INDEX "request_logs_token_id_started_at_idx" ON "request_logs"("token_id", "started_at");

-- CreateIndex
CREATE INDEX "token_rollups_grain_project_id_starts_at_idx" ON "token_rollups"("grain", "project_id", "starts_at");

-- CreateIndex
CREATE UNIQUE INDEX "audit_logs_uuid_key" ON "audit_logs"("uuid");

-- CreateIndex
CREATE INDEX "audit_logs_organization_id_id_idx" ON "audit_logs"("organization_id", "id");

-- CreateIndex
CREATE INDEX "audit_logs_project_id_id_idx" ON "audit_logs"("project_id", "id");

-- CreateIndex
CREATE INDEX "audit_logs_token_id_id_idx" ON "audit_logs"("token_id", "id");

-- CreateIndex
CREATE INDEX "audit_logs_event_project_id_created_at_idx" ON "audit_logs"("event", "project_id", "created_at");

-- CreateIndex
CREATE UNIQUE INDEX "webhook_deliveries_uuid_key" ON "webhook_deliveries"("uuid");

-- CreateIndex
CREATE INDEX "webhook_deliveries_webhook_id_id_idx" ON "webhook_deliveries"("webhook_id", "id");

-- CreateIndex
CREATE INDEX "webhook_deliveries_next_attempt_at_webhook_id_idx" ON "webhook_deliveries"("next_attempt_at", "webhook_id");

-- CreateIndex
CREATE INDEX "webhook_deliveries_created_at_idx" ON "webhook_deliveries"("created_at");

-- AddForeignKey
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_fkey" FOREIGN KEY ("webhook_id") REFERENCES "webhooks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- These rows are updated all the time, and room on their page lets that happen in place
ALTER TABLE "traffic_rollups" SET (fillfactor = 80);
ALTER TABLE "token_rollups" SET (fillfactor = 80);
ALTER TABLE "token_last_uses" SET (fillfactor = 80);

-- The chain starts empty
INSERT INTO "audit_chain" ("id") VALUES (1);
